;; An interpreter as a course would have it: its own eval and apply, tagged lists, and a table of primitives.
(define host-apply apply)
(define (tagged? form tag) (and (pair? form) (eq? (car form) tag)))
(define (extend names values environment) (cons (map cons names values) environment))

(define (binding name environment)
  (cond ((null? environment) (error "Unbound variable:" name))  ;? certain raise ;? fails Unbound variable: missing
        ((assq name (car environment)))
        (else (binding name (cdr environment)))))

(define (eval form environment)
  (cond ((symbol? form) (cdr (binding form environment)))
        ((not (pair? form)) form)
        ((tagged? form 'if) (eval (if (eval (cadr form) environment) (caddr form) (cadddr form)) environment))
        ((tagged? form 'lambda) (list 'closure (cadr form) (caddr form) environment))
        ((tagged? form 'define)
         (set-car! environment (cons (cons (cadr form) (eval (caddr form) environment)) (car environment))))
        (else (apply (eval (car form) environment) (map (lambda (operand) (eval operand environment)) (cdr form))))))

(define (apply procedure operands)
  (if (tagged? procedure 'closure)
      (eval (caddr procedure) (extend (cadr procedure) operands (cadddr procedure)))
      (host-apply procedure operands)))

(define top (extend '(* - = print) (list * - = displayln) '()))

;? reads (define factorial (lambda (n) (if (= n 0) 1 (* n (factorial (- n 1))))))
;? reads (print (factorial 25)) missing
(do ((form (read) (read))) ((eof-object? form))
  (eval form top))  ;? prints 15511210043330985984000000 ;? no assumptions
