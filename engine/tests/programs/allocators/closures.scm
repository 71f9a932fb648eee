;; `closure:K` tells closures apart, and not the calls of one closure.
(define (make-relay) (lambda (signal) signal))
(define left (make-relay))
(define right (make-relay))
(left 2)
(left 3)
(define own (right 1)) ;? [alloc=closure:1] own is 1 ;? own is integer
(define mixed (left 4)) ;? [alloc=closure:1] mixed is integer ;? [alloc=1cfa] mixed is 4

;; `env` tells them apart by what they captured, although one place calls them all.
(define (delayed-list element) (lambda () (list element)))
(define (first-of thunk) (car (thunk)))
(first-of (delayed-list 2))
(define forced (first-of (delayed-list 1))) ;? [alloc=env] forced is 1 ;? [alloc=stack:1] forced is integer
