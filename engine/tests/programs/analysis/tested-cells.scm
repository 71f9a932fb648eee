;; What a test shows about an assigned variable holds until something may assign it.
(define stack '())
(define (push! x) (set! stack (cons x stack)))
(define (none?) (null? stack))
(define (clear!) (set! stack '()))

(define (top) (if (none?) 0 (car stack)))               ;? no alarm

(define (cleared)
  (when (pair? stack)
    (clear!)
    (let ((after stack)) (display after))))             ;? after has null

(define (on-one-path flag)
  (when (pair? stack)
    (if flag (set! stack '()))
    (let ((joined stack)) (display joined))))           ;? joined has null

(define (swapped v)
  (vector-ref v (begin (set! v 'gone) 0))
  (let ((kept v)) (display kept)))                      ;? kept has symbol

(top)
(push! 1)
(top)
(cleared)
(push! 2)
(on-one-path (= (random 1) 0))
(swapped (vector 1))
(newline)                                               ;? prints ()()gone
