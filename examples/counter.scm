;; This program never ends, but its analysis does: once `count` is any integer, nothing is new.
;; Try :watch count, and :continue until the fixpoint.

(define count 0)

(define (tick!)
  (set! count (+ count 1)))

(let forever ()
  (tick!)
  (forever))
