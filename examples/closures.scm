;; Which procedure does each call reach? Try :continue and :calls, or :graph calls calls.dot.

(define (compose f g)
  (lambda (x) (f (g x))))

(define (double n) (* 2 n))

(define describe (compose number->string double))

(for-each display (map describe '(1 2 3)))
