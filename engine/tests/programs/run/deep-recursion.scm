;; Recursion does not use the native stack, and nor do the collector, equal? and write.
(define (nest depth) (if (= depth 0) '() (list (nest (- depth 1)))))
(define deep (nest 200000))
(write (list (equal? deep (nest 200000)) (string-length (call-with-output-string (lambda (port) (write deep port))))))
;? prints (#t 400002)
