;; What a test shows about a part of an object holds until something may write to that part.
(define (final items)
  (if (null? (cdr items)) (car items) (final (cdr items)))) ;? no alarm

(define (second-or items default)
  (if (pair? (cdr items)) (cadr items) default))        ;? no alarm

(define-record-type node (node left right) node? (left left) (right right set-right!))

(define (depth tree)
  (if (left tree)
      (begin (display "") (final '(1)) (+ 1 (depth (left tree)))) ;? no alarm
      0))

(define (cut! tree) (set-right! tree #f))

(define (stale tree)
  (if (right tree)
      (begin (cut! tree) (let ((now (right tree))) now)) ;? now has false
      0))

(define (looping slots)
  (if (vector-ref slots 0)
      (do ((i 0 (+ i 1))) ((= i 2))
        (let ((slot (vector-ref slots 0)))              ;? slot has false
          (vector-set! slots 0 #f)))))

(define (later slots)
  (and (vector-ref slots 0)
       (lambda () (let ((then (vector-ref slots 0))) then)))) ;? then has false

(final (list 1 2 3))
(second-or (list 1) 0)
(second-or (list 1 2) 0)
(depth (node (node #f #f) #f))
(stale (node #f (node #f #f)))
(looping (vector 1))
(let* ((slots (vector 1)) (peek (later slots)))
  (vector-set! slots 0 #f)
  (peek))
