;; Cells are told apart by where they were made, and at depth 2 by whom they were made for.
(define (contents cell) (car cell))
(define (peek cell) (contents cell))
(peek (list 2))
(define direct (peek (list 1))) ;? [alloc=object:1] direct is 1 ;? [alloc=cpa] direct is integer

(define (copy original) (list (car original)))
(define (open box) (car box))
(open (copy (list 2)))
(define copied (open (copy (list 1)))) ;? [alloc=object:1] copied is integer ;? [alloc=object:2] copied is 1

;; A closure is an object too, even if it captures nothing.
(define (handler-for owner) (lambda (message) message))
(define (send handler argument) argument)
(send (handler-for (list 'a)) 2)
(define sent (send (handler-for (list 'b)) 1)) ;? [alloc=object:1] sent is integer ;? [alloc=object:2] sent is 1
