;; A standard name that the program defines and then assigns never holds its standard meaning afterwards.
(define count 0)                                        ;? count is integer
(define (tick!) (set! count (+ count 1)))               ;? no alarm
(tick!)

;; One that is assigned before it is defined holds all three in turn.
(display (first '(1 2)))                                ;? prints 123
(set! first cadr)
(display (first '(1 2)))
(define first caddr)
(display (first '(1 2 3)))
(newline)
