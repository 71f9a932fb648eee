;; Two calls of one procedure merge under 0cfa, and stay apart under 1cfa.
(define (same x) x)        ;? x kinds integer string
(define count (same 1))    ;? count kinds integer string ;? [alloc=1cfa] count is 1
(define label (same "a"))  ;? calls 2
(display (+ count 1))      ;? possible type ;? [alloc=1cfa] no alarms ;? prints 2
;? no assumptions
