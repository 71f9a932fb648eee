;; A test narrows through the program's own predicates and accessors.
(define (leaf? tree) (not (pair? tree)))
(define (tagged? form tag) (if (pair? form) (eq? (car form) tag) #f))
(define (sum? form) (tagged? form '+))
(define done? null?)

(define (size tree)
  (if (leaf? tree)
      1
      (+ (size (car tree)) (size (cdr tree)))))         ;? no alarm

(define (head form)
  (if (sum? form) (car form) 'none))                    ;? no alarm

(define (tail form)
  (if (sum? form) 'sum (cdr form)))                     ;? possible type

(define (total items)
  (if (done? items) 0 (+ (car items) (total (cdr items))))) ;? no alarm

(size '(1 (2 . 3) 4))
(head 'x)
(head '(+ 1 2))
(tail (if (= (random 1) 0) '(- 1 2) 5))
(total '(1 2 3))

;; A predicate that is defined twice, or assigned, shows nothing.
(define (fickle? x) (pair? x))
(set! fickle? number?)
(define (bump x) (if (fickle? x) (let ((seen x)) seen) 0)) ;? seen has integer
(bump 1)
