(define (handed-over)
  (let* ((given (cons 1 2)) ;? escapes global
         (hidden (cons 3 4)) ;? local
         (got ((eval '(lambda (x) x) (interaction-environment)) given)))
    (cond ((eq? got given) #t) ;? may given got ;? never got hidden
          (else (car hidden)))))
(handed-over)
