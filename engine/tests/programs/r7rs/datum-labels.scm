;; Shared and circular data can be quoted, read, compared and written.
(include "../check.inc")

(define (written datum)
  (let ((port (open-output-string)))
    (write datum port)
    (get-output-string port)))

(define ring '#0=(a b . #0#))
(check (list (eq? ring (cddr ring)) (list? ring) (written ring)) (#t #f "#0=(a b . #0#)"))
(check (let ((shared '(#1=(x) #1#))) (eq? (car shared) (cadr shared))) #t)
(check (equal? ring (read (open-input-string "#5=(a b a b . #5#)"))) #t)
(check (written (read (open-input-string "#0=#(1 #0#)"))) "#0=#(1 #0#)")
(check-fails (length ring) (apply list ring))

(finish) ;? prints done ;? no assumptions
