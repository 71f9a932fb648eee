;; Libraries, imports and included files.
(include "../check.inc")

(define-library (counting)
  (export next! (rename count current) counted twice)
  (import (scheme base))
  (cond-expand (r7rs (begin (define step 1))) (else (begin (define step 2))))
  (begin
    (define count 0)
    (define (next!) (set! count (+ count step)) count)
    (define (hidden x) (list 'counted x))
    (define (twice x) (* 2 x))
    (define-syntax counted (syntax-rules () ((_ x) (hidden x))))))

(define-library (renamed 2)
  (export (rename length size) reverse next!)
  (import (except (scheme base) reverse) (only (counting) next!))
  (begin (define (reverse items) 'own)))

(import (except (counting) twice) (prefix (renamed 2) r:) (rename (only (scheme base) car) (car head)))
(import (prefix (scheme char) c:) (shapes square))

(define (hidden x) 'mine)
(define step 100)
(define (twice x) 'mine)
(check (let* ((a (next!)) (b (r:next!))) (list a b current)) (1 2 2))
(check (list (counted 1) (hidden 1) (twice 1)) ((counted 1) mine mine))
(check (list (r:size '(1 2)) (r:reverse '(1)) (reverse '(1 2)) (head '(1)) (c:char-upcase #\a)) (2 own (2 1) 1 #\A))
(check (list (area 3) (perimeter 3)) (9 12))
(check (let () (include-ci "shapes/upper.inc") (perimeter 1)) 4)

(finish) ;? prints done ;? no assumptions
