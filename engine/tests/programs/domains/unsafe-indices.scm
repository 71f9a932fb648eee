;; Each looks like a safe loop, and fails for some input. None does so in the real run.

(define (size) (if (eof-object? (read-char)) 0 (random 9)))
(define (numbers) (make-vector (size) 1))

(define (is-reentered v)
  (let ((i 0) (again #f))
    (when (< i (vector-length v))
      (call/cc (lambda (k) (set! again k)))
      (vector-ref v i) ;? [domain=interval] possible bounds
      (set! i (+ i 1))
      (again #f))))
(is-reentered (numbers))

(define (is-called-later v)
  (let* ((i 0) (look (lambda () (vector-ref v i)))) ;? [domain=interval] possible bounds
    (when (< i (vector-length v))
      (set! i (+ i 1))
      (look))))
(is-called-later (numbers))

(define (steps-over-its-end v)
  (do ((i 0 (+ i 2))) ((= i (vector-length v)))
    (vector-ref v i))) ;? [domain=interval] possible bounds
(steps-over-its-end (numbers))

(define (starts-past-its-end v)
  (unless (= (size) 0)
    (do ((i 1 (+ i 1))) ((= i (vector-length v)))
      (vector-ref v i)))) ;? [domain=interval] possible bounds
(starts-past-its-end (numbers))

;; The closure has captured the vector of an earlier call.
(define (mixes-activations v look)
  (if look
      (when (< 0 (vector-length v)) (look 0))
      (mixes-activations (numbers) (lambda (i) (vector-ref v i))))) ;? [domain=interval] possible bounds
(mixes-activations (numbers) #f)

(define (has-an-inexact-limit v limit)
  (when (<= 0 limit (vector-length v))
    (do ((i 0 (+ i 1))) ((= i limit))
      (vector-ref v i)))) ;? [domain=interval] possible bounds
(has-an-inexact-limit (numbers) (if (> (size) 0) 0.5 0))
