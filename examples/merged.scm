(define (same x) x)
(define count (same 1))
(define label (same "one"))
(display (+ count 1))

;; A false alarm. Under 0cfa the two calls of `same` share one x, so count seems to hold a string.
;; Try :continue, :why alarm 1, and then :alloc 1cfa, :restart and :continue.
