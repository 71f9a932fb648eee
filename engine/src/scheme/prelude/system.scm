;;; Divisions that give two values, ports, and the world outside the program.

(define (floor/ dividend divisor)
  (values (floor-quotient dividend divisor) (%trusted (floor-remainder dividend divisor))))

(define (truncate/ dividend divisor)
  (values (truncate-quotient dividend divisor) (%trusted (truncate-remainder dividend divisor))))

(define (exact-integer-sqrt number)
  (let ((root (%integer-sqrt number)))
    (values root (- number (* root root)))))

(define (exact-nonnegative-integer? object)
  (and (exact-integer? object) (>= object 0)))

(define (call-with-port port use)
  (let ((result (use port)))
    (close-port port)
    result))

(define (call-with-input-file path use) (call-with-port (open-input-file path) use))
(define (call-with-output-file path use) (call-with-port (open-output-file path) use))
(define (call-with-input-string text use) (use (open-input-string text)))

(define (call-with-output-string use)
  (let ((port (open-output-string)))
    (use port)
    (get-output-string port)))

(define (with-input-from-file path body)
  (call-with-input-file path (lambda (port) (parameterize ((current-input-port port)) (body)))))

(define (with-output-to-file path body)
  (call-with-output-file path (lambda (port) (parameterize ((current-output-port port)) (body)))))

(define (with-output-to-string body)
  (call-with-output-string (lambda (port) (parameterize ((current-output-port port)) (body)))))

(define flush-output flush-output-port)

(define displayln
  (case-lambda
    ((object) (display object) (newline))
    ((object port) (display object port) (newline port))))

(define (write-line object . port)
  (apply write object port)
  (apply newline port))

;; The destination, which may be left out, is a port, #t for the current one, or #f to get a string.
(define (format destination . rest)
  (cond ((string? destination) (call-with-output-string (lambda (port) (%format port destination rest))))
        ((not destination) (call-with-output-string (lambda (port) (%format port (car rest) (cdr rest)))))
        (else (%format (if (eq? destination #t) (current-output-port) destination) (car rest) (cdr rest)))))

(define (printf template . objects)
  (%format (current-output-port) template objects))

(define (%format port template objects)
  (let next ((chars (string->list template)) (objects objects))
    (cond ((null? chars) (void))
          ((char=? (car chars) #\~)
           (let ((directive (char-downcase (cadr chars))) (chars (%trusted (cddr chars))))
             (case directive
               ((#\a #\d) (display (car objects) port) (next chars (cdr objects)))
               ((#\s) (write (car objects) port) (next chars (cdr objects)))
               ((#\% #\n) (newline port) (next chars objects))
               ((#\~) (write-char #\~ port) (next chars objects))
               (else (error "format knows only ~a, ~d, ~s, ~%, ~n and ~~, but got" template)))))
          (else (write-char (car chars) port) (next (cdr chars) objects)))))

(define (random-integer bound) (random bound))
(define (random-real) (random 1.0))

(define-state %symbols-made 0)

(define (gensym . options)
  (set! %symbols-made (+ %symbols-made 1))
  (string->symbol (string-append " g" (number->string %symbols-made))))

(define (features) (list-copy (%features)))
(define (command-line) (list (%command-line-path)))
(define (get-environment-variable name) (%environment-variable name))

(define (get-environment-variables)
  (let from ((index 0))
    (let ((name (%environment-name index)))
      (if name (cons (cons name (or (%environment-variable name) "")) (from (+ index 1))) '()))))

(define (runtime) (current-second))

;; There is one environment: the program's top level.
(define (environment . import-sets) 'top-level)
(define interaction-environment environment)
(define scheme-report-environment environment)
(define null-environment environment)
(define system-global-environment 'top-level)
(define user-initial-environment 'top-level)

(define (eval datum . environment)
  (%eval datum))

(define (load path . environment)
  (call-with-input-file path
    (lambda (port)
      (do ((form (read port) (read port))) ((eof-object? form))
        (%eval form)))))
