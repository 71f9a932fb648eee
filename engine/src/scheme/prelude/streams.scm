;;; Streams: pairs whose tails are promises, as `cons-stream` makes them.

(define the-empty-stream '())
(define stream-nil '())
(define stream-null? null?)
(define empty-stream? null?)
(define stream-car car)
(define (stream-cdr stream) (force (cdr stream)))
(define (stream-pair? object) (and (pair? object) (promise? (cdr object))))

(define (stream-tail stream count)
  (if (= count 0) stream (stream-tail (stream-cdr stream) (- count 1))))

(define (stream-ref stream index) (car (stream-tail stream index)))

(define (stream-head stream count)
  (if (= count 0)
      '()
      (let ((rest (if (= count 1) '() (stream-head (stream-cdr stream) (- count 1)))))
        (cons-stream (car stream) rest))))

(define stream->list
  (case-lambda
    ((stream) (if (null? stream) '() (cons (car stream) (stream->list (stream-cdr stream)))))
    ((stream count)
     (if (or (= count 0) (null? stream)) '() (cons (car stream) (stream->list (stream-cdr stream) (- count 1)))))))

(define stream-map
  (case-lambda
    ((f stream) (if (null? stream) '() (cons-stream (f (car stream)) (stream-map f (stream-cdr stream)))))
    ((f first . others)
     (let each ((streams (cons first others)))
       (if (%any-empty? streams) '() (cons-stream (apply f (%heads streams)) (each (map force (%tails streams)))))))))

(define (stream-for-each f stream)
  (unless (null? stream)
    (f (car stream))
    (stream-for-each f (stream-cdr stream))))

(define (stream-filter keep? stream)
  (cond ((null? stream) '())
        ((keep? (car stream)) (cons-stream (car stream) (stream-filter keep? (stream-cdr stream))))
        (else (stream-filter keep? (stream-cdr stream)))))

