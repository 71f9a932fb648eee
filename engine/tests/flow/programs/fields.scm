;; A field keeps what was stored or tested, until something may write to an object that it may be in.
(define-record-type slot (make-slot held) slot? (held held hold!))
(define one (make-slot #f))
(define other (make-slot #f))
(define (clear! which) (hold! which #f))

(define (apart)
  (hold! one 1)
  (hold! other 'unrelated)
  (+ (held one) 1))                        ;? one.held is 1 ;? ruled out type

(define (shared)
  (hold! one 2)
  (if (zero? (random 1000)) (clear! one))
  (- (held one) 1))                        ;? alarm type ;? throws type

(define (second-of pair)
  (set-cdr! pair (list 5))
  (car (cdr pair)))                        ;? ruled out type ;? throws

(apart)
(second-of (cons 1 2))
(shared)
