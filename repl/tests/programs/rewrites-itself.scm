(define (goes) 1)
(define (stays) 2)
(call-with-output-file "self.scm"
  (lambda (port) (display "(define (stays) 3) (stays)" port)))
