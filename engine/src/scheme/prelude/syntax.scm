;;; Derived syntax. The operator of every call in a template is a name that the template introduces, which is how
;;; the expander tells those calls from the program's own.

(define-syntax receive
  (syntax-rules ()
    ((_ formals producer body ...)
     (let ((produced producer))
       (%apply-values (lambda formals body ...) produced)))))

(define-syntax let*-values
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((formals producer)) body ...) (receive formals producer body ...))
    ((_ ((formals producer) later ...) body ...)
     (receive formals producer (let*-values (later ...) body ...)))))

(define-syntax let-values
  (syntax-rules ()
    ((_ ((formals producer)) body ...) (receive formals producer body ...))
    ((_ ((formals producer) ...) body ...) (%produce-all ((formals producer) ...) () body ...))))

;; Runs every producer before any name is bound.
(define-syntax %produce-all
  (syntax-rules ()
    ((_ () held body ...) (let*-values held body ...))
    ((_ ((formals producer) later ...) (held ...) body ...)
     (let ((produced producer))
       (%produce-all (later ...) (held ... (formals produced)) body ...)))))

(define-syntax and-let*
  (syntax-rules ()
    ((_ ()) #t)
    ((_ () body ...) (let () body ...))
    ((_ ((name value))) (let ((name value)) name))
    ((_ ((test))) test)
    ((_ (name)) name)
    ((_ ((name value) later ...) body ...) (let ((name value)) (and name (and-let* (later ...) body ...))))
    ((_ ((test) later ...) body ...) (and test (and-let* (later ...) body ...)))
    ((_ (name later ...) body ...) (and name (and-let* (later ...) body ...)))))

(define-syntax guard
  (syntax-rules (else)
    ((_ (name clause ... (else fallback ...)) body ...)
     (%guard (lambda () body ...) (lambda (name pass-on) (cond clause ... (else fallback ...)))))
    ((_ (name clause ...) body ...)
     (%guard (lambda () body ...) (lambda (name pass-on) (cond clause ... (else (pass-on))))))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) body ...) (%parameterize ((parameter value) ...) () body ...))))

(define-syntax %parameterize
  (syntax-rules ()
    ((_ () ((target held) ...) body ...)
     (%while-swapped (lambda () (set! held (target 'swap 'for held)) ... (void)) (lambda () body ...)))
    ((_ ((parameter value) later ...) (done ...) body ...)
     (let* ((target parameter) (held (target 'convert value)))
       (%parameterize (later ...) (done ... (target held)) body ...)))))

(define-syntax fluid-let
  (syntax-rules ()
    ((_ ((name value) ...) body ...) (%fluid-let ((name value) ...) () body ...))))

(define-syntax %fluid-let
  (syntax-rules ()
    ((_ () ((name held) ...) body ...)
     (%while-swapped (lambda () (let ((old name)) (set! name held) (set! held old)) ... (void)) (lambda () body ...)))
    ((_ ((name value) later ...) (done ...) body ...)
     (let ((held value))
       (%fluid-let (later ...) (done ... (name held)) body ...)))))

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (%promise (lambda () expression) #f '()))))

(define-syntax delay-force
  (syntax-rules ()
    ((_ expression) (%promise (lambda () expression) #t '()))))

(define-syntax cons-stream
  (syntax-rules ()
    ((_ head tail) (cons head (delay tail)))))

(define-syntax assert
  (syntax-rules ()
    ((_ test) (or test (error "assertion failed:" 'test)))
    ((_ test explanation ...) (or test (error "assertion failed:" explanation ...)))))

(define-syntax let/cc
  (syntax-rules ()
    ((_ name body ...) (call/cc (lambda (name) body ...)))))

(define-syntax cut
  (syntax-rules ()
    ((_ part ...) (%cut (part ...) () ()))))

(define-syntax %cut
  (syntax-rules (<> <...>)
    ((_ () (slot ...) (operator operand ...)) (lambda (slot ...) (let ((procedure operator)) (procedure operand ...))))
    ((_ (<...>) (slot ...) (done ...)) (lambda (slot ... . more) (apply done ... more)))
    ((_ (<> later ...) (slot ...) (done ...)) (%cut (later ...) (slot ... given) (done ... given)))
    ((_ (part later ...) slots (done ...)) (%cut (later ...) slots (done ... part)))))

(define-syntax time
  (syntax-rules ()
    ((_ body ...) (let () body ...))))

(define-syntax named-lambda
  (syntax-rules ()
    ((_ (name . formals) body ...) (let ((name (lambda formals body ...))) name))))

(define-syntax define-syntax-rule
  (syntax-rules ()
    ((_ (name . pattern) template) (define-syntax name (syntax-rules () ((_ . pattern) template))))))

