;; The code after the capture runs three times.
(define again #f)
(define (gather)
  (let ((items '()))
    (call/cc (lambda (k) (set! again k)))
    (set! items (cons 1 items)) ;? cells unbounded
    (if (< (length items) 3) (again #f))
    items))
(gather)

(define (raiser)
  (raise
    (vector 1))) ;? escapes global
(guard (problem (#t problem)) (raiser))

(define (undisturbed)
  (vector-ref (vector 1 2) 0)) ;? cells 1 ;? local
(undisturbed)
