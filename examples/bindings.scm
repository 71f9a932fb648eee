;; Calls that each have one target. All but the one in relay can be inlined.
(define (price amount)
  (define (twice step) (step (step 0)))
  (twice (lambda (sum) (+ sum amount))))

(define (greeting name)
  (let ((greet (let ((who name)) (lambda () (list 'hello who)))))
    (greet)))

(define (relay message earlier)
  (if (procedure? earlier)
      (earlier)
      (relay 'second (lambda () message))))

(write (list (price 2) (price 5) (greeting 'ann) (greeting 'bob) (relay 'first #f)))
(newline)
