;; A program may redefine any standard name. The library keeps its own.
(define old-car car)
(define (car pair) (list 'mine (old-car pair)))
(write (car '(1)))
(write (map - '(1 2)))
(newline)                          ;? prints (mine 1)(-1 -2)

(define (early) (list-index 'b '(a b)))
(define (list-index key items) (if (eq? key (old-car items)) 0 (+ 1 (list-index key (cdr items)))))
(define (assert claim) (if claim 'fine 'wrong))
(define (delay x) (* x 10))
(define (when a b) (list a b))
(write (list (early) (assert #f) (map delay '(1)) (when #f 2)))
(newline)                          ;? prints (1 wrong (10) (#f 2))

(define apply-in-host apply)
(define (eval form environment) (if (pair? form) (apply (old-car form) (cdr form)) form))
(define (apply name operands) (apply-in-host (if (eq? name '+) + *) operands))
(write (eval '(+ 1 2) '()))
(newline)                          ;? prints 3 ;? no assumptions

(define (scale x) (abs x))
(write (scale -1))
(set! abs (lambda (x) 'changed))
(write (scale -1))
(define version 1)
(write version)
(define version "two")             ;? version kinds integer string
(write version)
(newline)                          ;? prints 1changed1"two"

;; A procedure that comes before a definition still means it, even if the name is that of a standard macro.
(define (early-uses event) (list (time event) (cut 1) (receive 2)))
(define-record-type event (make-event time) event? (time time))
(define-values (cut) (values -))
(cond-expand (else (define (receive x) (* x x))))
(define else #t)
(write (list (early-uses (make-event 0)) (case 1 ((2) 'two) (else 'other)) (guard (e (else e)) (raise 3))))
(newline)                          ;? prints ((0 -1 4) other 3)

(define-syntax cons-stream (syntax-rules () ((_ a b) (cons a (lambda () b)))))
(define (force thunk) (thunk))
(write (force (cdr (cons-stream 1 2))))  ;? prints 2
