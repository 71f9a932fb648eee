;; A continuation that comes back into a definition assigns its variable again, however it was captured.
(define again #f)
(define (get) value)
(define value (let/cc k (set! again k) 1))  ;? value kinds integer string
(define seen (if (number? value) (begin (again "two") 'never) (get)))  ;? seen has string
(write seen)  ;? prints "two"
