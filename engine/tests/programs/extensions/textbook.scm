;; What programs from courses and textbooks lean on.
(include "../check.inc")

(check (list ((λ (x) (1+ x)) 1) (1- 1) (-1+ 1) (add1 1) (sub1 1) nil true false) (2 0 0 2 0 () #t #f))
(check (list (< -1 (random 5) 5) (exact? (random 5)) (inexact? (random 1.0)) (< (random (expt 10 30)) (expt 10 30))) (#t #t #t #t))
(check (let ([a 1] [b 2]) (cond [(< a b) 'less] [else 'more])) less)
(define ((adder a) b) (+ a b))
(check ((adder 1) 2) 3)

(define (from n) (cons-stream n (from (+ n 1))))
(check (list (stream-car (stream-cdr (from 1))) (stream-pair? (from 1)) (stream-null? the-empty-stream)) (2 #t #t))
(check (list (stream-ref (stream-map + (from 1) (from 10)) 2) (stream->list (stream-head (stream-filter odd? (from 0)) 2))) (15 (1 3)))

(define depth 0)
(define (current-depth) depth)
(check (let ((inside (fluid-let ((depth 1)) (current-depth)))) (list inside depth)) (1 0))
(check (let ((b (box 1))) (set-box! b 2) (list (unbox b) (box? b) (box? 1))) (2 #t #f))
(check (begin (assert (= 1 1)) 'passed) passed)
(check-fails (assert (= 1 2)) (assertion-violation 'who "wrong"))
(check (guard (e (#t (list (error-object-message e) (error-object-irritants e)))) (error 'who "wrong" 1)) ("wrong" (1)))
(check (guard (e (#t (condition/report-string e))) (error "wrong:" 1 "two")) "wrong: 1 \"two\"")
(check (receive (a . more) (values 1 2) (and-let* ((b (+ a 1)) ((even? b))) (cons b more))) (2 2))
(check (list ((cut list 1 <> 3 <...>) 2 4) (let/cc k (+ 1 (k 2)))) ((1 2 3 4) 2))
(check (list (bitwise-and 12 10) (bitwise-ior 12 10) (bitwise-xor 12 10) (bitwise-not 0) (arithmetic-shift -9 -1)) (8 14 6 -1 -5))
(check (list (fl+ 1.0 (->fl 2)) (fl< 1.0 2.0) (flsqrt 4.0) (time 1) (symbol? (gensym))) (3.0 #t 2.0 1 #t))
(check (list (with-output-to-string (lambda () (displayln "a"))) (string-join '("a" "b") "-") (symbol-append 'a 'b) (symbol<? 'a 'b))
       ("a\n" "a-b" ab #t))
(check (list (string-contains "abc" "bc") (string-prefix? "a" "ab") (string-suffix? "ab" "b") (string-index "ab" #\b) (string-reverse "ab"))
       (1 #t #f 1 "ba"))
(check (with-output-to-string (lambda () (printf "~a~n" 1) (format #t "~d" 2) (write-line "3"))) "1\n2\"3\"\n")
(check (format #f "~a and ~s~%~~" "a" "b") "a and \"b\"\n~")

(finish) ;? prints done ;? no assumptions
