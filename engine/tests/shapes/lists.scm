(define (reverse-onto items tail)
  (if (null? items)
      tail
      (reverse-onto (cdr items) (cons (car items) tail)))) ;? cells unbounded ;? escapes result
(reverse-onto '(1 2 3) '())

;; A procedure that calls itself last is a loop.
(define (fibonacci n state)
  (if (= n 0)
      (car state)
      (fibonacci (- n 1) (cons (cdr state) (+ (car state) (cdr state)))))) ;? cells 1 ;? local
(fibonacci 10 '(0 . 1))

(define (squares items)
  (map (lambda (x) (* x x)) items)) ;? cells unbounded ;? escapes result
(squares '(1 2 3))

(define (ring)
  (let* ((one (cons 1 '())) ;? cells 1 ;? local
         (other (cons 2 one)))
    (set-cdr! one other)
    (let ((back (cddr one)))
      (list (eq? back one) (car other))))) ;? must back one ;? never back other
(ring)

(define (label n)
  (string-length (number->string n))) ;? cells 1 ;? local
(label 12)

(define (counter)
  (let ((count 0))
    (lambda () (set! count (+ count 1)) count))) ;? cells 1 ;? escapes result
(define next (counter))
(next)

(define (through-a-closure)
  (let* ((box #f)
         (put! (lambda (x) (set! box x)))
         (item (vector 1))) ;? local
    (put! item)
    (let ((got box))
      (eq? got item)))) ;? must got item
(through-a-closure)

;; Too many procedures call one another to be iterated. What `map` writes is its own, so the argument stays as it was.
(define (mirror tree)
  (cond ((not (pair? tree)) tree)
        ((eq? (car tree) 'a) (map mirror tree)) ;? escapes result
        ((eq? (car tree) 'b) (map mirror (cdr tree)))
        ((eq? (car tree) 'c) (map mirror (cddr tree)))
        (else (map (lambda (branch) (mirror branch)) tree))))
(mirror (list 'a (list 'b 1) (list 'c 1 2) (list 'd 3)))

(define (spread items)
  (apply (lambda all (length all)) items)) ;? local
(spread '(1 2))

;; Each test hands the last branch a narrower name for `datum`, which does not exist yet before the test.
(define (first-or-all datum)
  (if (and (pair? datum) (list? datum)) ;? objects datum:datum
      (car datum)
      (list datum)))
(for-each first-or-all (list (list 1) (cons 1 2) (vector 3)))
