;; Corners of the report that few programs reach.
(include "../check.inc")

(define (parse text) (read (open-input-string text)))
(define (written datum) (call-with-output-string (lambda (port) (write datum port))))

;; A carriage return ends a line too.
(check (parse "; note\rnext") next)
(check (parse "\"one\\ \r  two\"") "onetwo")
(check (parse "\"one\r\ntwo\rthree\"") "one\ntwo\nthree")

;; A label may name what another stands for.
(check (let ((items (parse "(#0=(a) #1=#0# #1#)"))) (eq? (car items) (caddr items))) #t)
(check '(#0=(a) #1=#0# #1#) ((a) (a) (a)))
(check-fails (parse "#0=#0#") (parse "#0=#1=#0#"))

;; Case is folded as Unicode folds it.
(check (symbol->string (parse "#!fold-case MAßΟΣ")) "massοσ")
(check (string-foldcase "ıẞİ\xab70;") "ıssi\x307;\x13a0;")
(check (map char-foldcase '(#\ı #\ς #\ẞ #\xab70 #\x13a0)) (#\ı #\σ #\ß #\x13a0 #\x13a0))
(check (written '(λ |λ x| x)) "(|λ| |λ x| x)")

(check (list (input-port-open? (open-output-string)) (output-port-open? (open-input-string ""))) (#f #f))

(define huge (expt 10 400))
(check (string->number (number->string -0.0 2) 2) -0.0)
(check (expt -1.0 9007199254740993) -1.0)
(check (= 9007199254740993 9007199254740992.0+0.0i) #f)
(check (= 2.0+0.0i 2) #t)
(check (imag-part (log -0.0)) 3.141592653589793)
(check (/ 1.0+1.0i 0.0) +inf.0+inf.0i)
(check-near (expt 0 0.0+0.0i) 1)
(check-near (sqrt -4.0-0.0i) +2.0i)
(check-near (/ 1e200+1e200i 1e200+1e200i) 1)
(check-near (log (/ huge)) -921.0340371976182)
(check-near (log (- huge)) 921.0340371976182+3.141592653589793i)
(check-near (* 1e200 (sqrt (/ 2 huge))) 1.4142135623730951)

(finish) ;? prints done
