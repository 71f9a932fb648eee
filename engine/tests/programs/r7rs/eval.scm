;; A real run evaluates. The analysis takes the result for unknown.
(include "../check.inc")

(define here (interaction-environment))
(define known 1)
(define (twice x) (* 2 x))
(check (eval '(+ 1 2) (environment '(scheme base))) 3) ;? assumes eval
(check ((eval '(lambda (f) (map f '(1 2))) (scheme-report-environment 5)) twice) (2 4))
(check (eval '(if #t 'a 'b) (null-environment 5)) a)
(check (begin (eval '(set! known (twice 21)) here) known) 42)
(check (begin (eval '(define made 5) here) (list (eval 'made here) made)) (5 5))
(check (begin (eval '(define (twice x) 'replaced) here) (twice 1)) replaced)
(check (begin (eval '(define-syntax one (syntax-rules () ((_) 1))) here) (eval '(one) here)) 1)
(check (eval `(,twice 1) here) replaced)
(check (eq? twice (eval `(car '(,twice)) here)) #t)
(check (guard (e (#t e)) (eval '(raise 'up) here)) up)
(check (call/cc (lambda (k) ((eval '(lambda (k) (k 1) 2) here) k))) 1)
(check-values (eval '(values 1 2) here) 1 2)
(check-fails (eval '(if) here) (eval 'no-such-name here))
(check (eval '(let ((x 1)) x) here) 1)
(call-with-output-file "loaded.txt" (lambda (port) (write '(set! known 'loaded) port)))
(check (begin (load (string-append "loaded" ".txt")) known) loaded)
(delete-file "loaded.txt")

(finish) ;? prints done
