;; Each paragraph is safe, whatever the vectors `v` and `w` and the integer `k` are. See `../bounds.rs`.

(do ((i 0 (+ i 1))) ((= i (vector-length v))) (vector-ref v i))

(do ((i 0 (+ i 1))) ((>= i (vector-length v))) (vector-set! v i i))

(let ((n (vector-length v))) (let next ((i 0)) (when (< i n) (vector-ref v i) (next (+ i 1)))))

(define n (vector-length v))
(do ((i 0 (+ 1 i))) ((= n i)) (vector-ref v i))

(let ((n (- (vector-length v) 1))) (do ((i 0 (+ i 1))) ((> i n)) (vector-ref v i)))

(do ((i (- (vector-length v) 1) (- i 1))) ((< i 0)) (vector-ref v i))

(do ((i (- (vector-length v) 1) (- i 1))) ((negative? i)) (vector-ref v i))

(do ((i (- (vector-length v) 1) (- i 1))) ((eqv? i -1)) (vector-ref v i))

(let next ((i (vector-length v))) (unless (zero? i) (vector-ref v (- i 1)) (next (- i 1))))

(do ((i 0 (+ i 2))) ((>= (+ i 1) (vector-length v))) (vector-ref v i) (vector-ref v (+ i 1)))

(do ((i 0 (+ i 1))) ((>= i (quotient (vector-length v) 2))) (vector-ref v (+ (* 2 i) 1)))

(do ((i 1 (+ i 1))) ((>= i (vector-length v))) (vector-set! v i (vector-ref v (- i 1))))

(let ((n (vector-length v))) (do ((i 0 (+ i 1))) ((= i n)) (vector-ref v (- n i 1))))

(let ((n (vector-length v))) (do ((i 0 (+ i 1))) ((= i n)) (vector-ref v (- (- n 1) i))))

(let ((i 0)) (let next () (when (< i (vector-length v)) (vector-ref v i) (set! i (+ i 1)) (next))))

(define (sum v i) (if (< i (vector-length v)) (+ (vector-ref v i) (sum v (+ i 1))) 0))
(sum v 0)

(define (sum i) (if (= i (vector-length v)) 0 (+ (vector-ref v i) (sum (+ i 1)))))
(sum 0)

(define (walk v n) (do ((i 0 (+ i 1))) ((= i n)) (vector-ref v i)))
(walk v (vector-length v))
(walk w (vector-length w))

(define (each n visit) (do ((i 0 (+ i 1))) ((= i n)) (visit i)))
(each (vector-length v) (lambda (i) (vector-ref v i)))

(if (> (vector-length v) 0) (vector-ref v (- (vector-length v) 1)) 0)

(if (zero? (vector-length v)) 0 (vector-ref v 0))

(when (= (vector-length v) 2) (vector-ref v 1))

(and (<= 0 k) (< k (vector-length v)) (vector-ref v k))

(and (< -1 k (vector-length v)) (vector-ref v k))

(let ((fits (< k (vector-length v)))) (when (and fits (not (< k 0))) (vector-ref v k)))

(define (within? v i) (and (>= i 0) (< i (vector-length v))))
(and (within? v k) (vector-ref v k))

(and (positive? (vector-length v)) (vector-ref v (modulo k (vector-length v))))

(and (> (vector-length v) 0) (vector-ref v (random (vector-length v))))

(let ((n (vector-length v))) (and (> n 0) (vector-ref v (max 0 (min k (- n 1))))))

(let* ((n (vector-length v)) (w (make-vector n 0))) (do ((i 0 (+ i 1))) ((= i n)) (vector-set! w i i)))

(when (<= 0 k 1000)
  (let ((w (make-vector (+ k 1) 0))) (do ((i 0 (+ i 1))) ((> i k) (vector-ref w k)) (vector-set! w i i))))

(let ((w (vector-copy v))) (do ((i 0 (+ i 1))) ((= i (vector-length v))) (vector-ref w i)))

(do ((i 0 (+ i 1))) ((= i (min (vector-length v) (vector-length w)))) (vector-ref v i) (vector-ref w i))

(when (= (vector-length v) (vector-length w)) (do ((i 0 (+ i 1))) ((= i (vector-length v))) (vector-ref w i)))

(let ((m (vector v w v)))
  (do ((i 0 (+ i 1))) ((= i (vector-length m)))
    (do ((j 0 (+ j 1))) ((= j (vector-length (vector-ref m i))))
      (vector-ref (vector-ref m i) j))))

(let ((h (hold v)))
  (do ((i 0 (+ i 1))) ((>= i (vector-length (items h))))
    (vector-ref (items h) i)
    (when (> k 0) (set-items! h w))))

(let ((h (hold v)) (other (hold v)))
  (do ((i 0 (+ i 1))) ((>= i (vector-length (items h))))
    (set-items! (if (< 1 0) h other) w)
    (vector-ref (items h) i)))

(define (swap! v i j) (let ((held (vector-ref v i))) (vector-set! v i (vector-ref v j)) (vector-set! v j held)))
(let next ((i 0) (j (- (vector-length v) 1))) (when (< i j) (swap! v i j) (next (+ i 1) (- j 1))))

(let ((n (vector-length v)))
  (do ((i 0 (+ i 1))) ((>= i n))
    (do ((j 0 (+ j 1))) ((>= j (- n i 1)))
      (when (> (vector-ref v j) (vector-ref v (+ j 1))) (vector-set! v j 0)))))

(do ((i 1 (+ i 1))) ((>= i (vector-length v)))
  (let next ((j i))
    (when (and (> j 0) (> (vector-ref v (- j 1)) (vector-ref v j))) (next (- j 1)))))

(let next ((i 0) (j (- (vector-length v) 1)))
  (when (<= i j)
    (let ((n (quotient (+ i j) 2))) (if (< k (vector-ref v n)) (next i (- n 1)) (next (+ n 1) j)))))

(let next ((i 0) (j (vector-length v)))
  (when (< i j)
    (let ((n (quotient (+ i j) 2))) (if (< k (vector-ref v n)) (next i n) (next (+ n 1) j)))))

(let next ((i 0) (j (vector-length v)))
  (when (< i j)
    (let ((n (+ i (quotient (- j i) 2)))) (if (< k (vector-ref v n)) (next i n) (next (+ n 1) j)))))

(let ((n (- (vector-length v) 1)))
  (do ((i 2 (+ i 1))) ((> i n))
    (when (vector-ref v i) (do ((j (* i i) (+ j i))) ((> j n)) (vector-set! v j #f)))))

(let ((s (make-string (size) #\a))) (do ((i 0 (+ i 1))) ((= i (string-length s))) (string-ref s i)))

(let ((s (make-string (size) #\a))) (do ((i 0 (+ i 1))) ((> (+ i 2) (string-length s))) (substring s i (+ i 2))))

(let ((b (make-bytevector (size) 0))) (do ((i 0 (+ i 1))) ((= i (bytevector-length b))) (bytevector-u8-ref b i)))

(if (= (vector-length v) 0) 0 (/ k (vector-length v)))

(let next ((i (vector-length v)) (j k)) (if (= j 0) i (next j (remainder i j))))

(let ((n (vector-length v))) (if (= n k) 0 (/ 1 (- n k))))
