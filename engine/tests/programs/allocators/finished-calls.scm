;; A call that has returned stays in a history, and leaves a stack. Either can be the better one.
(define (log!) (display ""))
(define (boxed item) (log!) (vector item))
(define other (vector-ref (boxed "text") 0))
(define unboxed (vector-ref (boxed 1) 0))
;? [alloc=stack:1] unboxed is 1 ;? [alloc=call:1] unboxed kinds integer string

(define (echo it) it)
(define (either flag) (if flag (echo 1) (echo "one")))
(define (consistent?)
  (let ((got (either (read))))
    (eq? (string? got) (string? got))))
(define agrees (consistent?))
;? [alloc=call:1] agrees kinds true ;? [alloc=stack:1] agrees kinds true false
;? [alloc=call-return:1] agrees kinds true false ;? [alloc=call-return:2] agrees kinds true
