;; A real bug: text that is no number gives a #f size.
;; Try absdb tui, and there the keys c, 6 and Enter.

(define-record-type disc (make-disc r) disc? (r radius))
(define-record-type tile (make-tile s) tile? (s side))

(define (area shape)
  (cond ((disc? shape)
         (let ((r (radius shape)))
           (* 3.14 r r)))
        ((tile? shape) (square (side shape)))
        (else (error "not a shape" shape))))

(define (parse make text)
  (let ((size (string->number text)))
    (make size)))

(define slab (parse make-tile "30"))
(define coin (parse make-disc (car (command-line))))

(display (area (if (read) coin slab)))
