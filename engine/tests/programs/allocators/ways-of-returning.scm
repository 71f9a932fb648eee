;; The caller goes on once for each place at which the callee returns.
(define (either flag) (if flag 1 "one"))
(define (consistent?)
  (let ((got (either (read))))
    (eq? (string? got) (string? got))))
(define agrees (consistent?))
;? [alloc=return:1] agrees kinds true ;? [alloc=call-return:1] agrees kinds true
;? [alloc=call:2] agrees kinds true false

;; Returns alone do not tell calls apart.
(define (echo it) it)
(define (both) (echo 1) (echo 2) (echo 3))
(define last (both))
;? [alloc=return:1] last is integer ;? [alloc=call-return:1] last is 3
