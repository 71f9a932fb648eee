;; A top-level definition is one `let` deep, and a definition within it two.
(define (shared a) a)
(define (through-shared b) (shared b))
(define (through-own c)
  (define (own d) d)
  (own c))
(through-shared 2)
(through-own 2)
(define merged (through-shared 1)) ;? [alloc=split] merged is integer
(define apart (through-own 1)) ;? [alloc=split] apart is 1 ;? [alloc=stack:1] apart is integer
