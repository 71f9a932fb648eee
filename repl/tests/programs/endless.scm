(define (up n) (up (+ n 1)))
(up 0)
