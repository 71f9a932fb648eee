;; A check prints only if it fails. A program of checks ends with (finish), which prints "done".

(define (report expression outcome)
  (write expression)
  (display " gave ")
  (write outcome)
  (newline))

(define-syntax check
  (syntax-rules ()
    ((_ expression expected)
     (let ((actual (guard (problem (#t (list 'error (and (error-object? problem) (error-object-message problem)))))
                     expression)))
       (unless (equal? actual 'expected) (report 'expression actual))))))

(define-syntax check-values
  (syntax-rules ()
    ((_ expression expected ...) (check (call-with-values (lambda () expression) list) (expected ...)))))

(define-syntax check-near
  (syntax-rules ()
    ((_ expression expected) (check (< (magnitude (- expression expected)) 1e-9) #t))))

(define-syntax check-fails
  (syntax-rules ()
    ((_ expression ...) (begin (check (guard (problem (#t 'fails)) (list expression)) fails) ...))))

(define (finish) (display "done\n"))
