(define (second-of a b) b)
(define (forward c d) (second-of c d))
(forward 'key "text")
(define by-second (forward 'key 1)) ;? [alloc=cpa] by-second is 1 ;? [alloc=arg0] by-second kinds integer string
(define by-first (forward #\k 2.5)) ;? [alloc=arg0] by-first is 2.5 ;? [alloc=1cfa] by-first has string

;; One call whose argument has two types is split in two.
(define (consistent? it) (eq? (string? it) (string? it)))
(define agrees (consistent? (if (read) 1 "one"))) ;? [alloc=cpa] agrees kinds true ;? [alloc=2cfa] agrees has false

;; A product tells apart what either factor does.
(define (inner e) e)
(define (outer f) (inner f))
(outer "text")
(inner 2)
(define both (outer 1)) ;? [alloc=cpa] both is integer ;? [alloc=stack:1] both has string ;? [alloc=stack:1+cpa] both is 1
