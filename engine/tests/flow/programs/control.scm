;; A call that captures its continuation may return again, after any other code has run.
(define again #f)
(define (twice)
  (let ((value 1))
    (call/cc (lambda (k) (set! again k)))
    (display (+ value 1))                  ;? value is 1 or "late" ;? value from 4 7 ;? alarm type
    (set! value "late")
    (string-length value)))                ;? value is "late" ;? ruled out type

;; What a handler takes does not leave the function.
(define (checked n)
  (if (zero? n)                            ;? throws raise
      (raise 'zero))
  n)                                       ;? throws
(define (careful)
  (guard (problem (#t 0))
    (checked (random 2))))
(careful)

;; A handler that returns is a callee like any other.
(define mode 'plain)
(define (resumed)
  (with-exception-handler
    (lambda (condition) (set! mode "handled"))
    (lambda ()
      (set! mode 1)
      (raise-continuable 0)
      (display mode))))                    ;? mode is 1 or "handled"
(resumed)
(twice)
(if (zero? (random 1)) (again 0))          ;? alarm not-callable
