;; Coroutines and backtracking, built from continuations.
(define (walker tree)
  (define return #f)
  (define (walk node)
    (cond ((pair? node) (walk (car node)) (walk (cdr node)))
          ((not (null? node)) (call/cc (lambda (k) (set! resume (lambda () (k #f))) (return node))))))
  (define resume (lambda () (walk tree) (return 'end)))
  (lambda () (call/cc (lambda (k) (set! return k) (resume)))))

(define next (walker '((1 2) (3))))
(write (let collect () (let ((leaf (next))) (if (eq? leaf 'end) '() (cons leaf (collect))))))
(newline)  ;? prints (1 2 3)

(define backtrack (lambda () (error "no more choices")))
(define-syntax amb
  (syntax-rules ()
    ((_ choice ...)
     (let ((earlier backtrack))
       (call/cc
         (lambda (succeed)
           (call/cc (lambda (fail) (set! backtrack (lambda () (fail #f))) (succeed choice)))
           ...
           (set! backtrack earlier)
           (earlier)))))))

(let* ((a (amb 1 2 3 4 5)) (b (amb 1 2 3 4 5)) (c (amb 3 4 5)))  ;? c is integer
  (unless (= (+ (* a a) (* b b)) (* c c)) (amb))
  (write (list a b c)))  ;? prints (3 4 5)
