;;; Vectors and strings. A procedure that is given no range walks the whole of its argument, and trusts its indices.

(define-syntax %for-range
  (syntax-rules ()
    ((_ (index start end) body ...)
     (let ((limit end))
       (do ((index start (+ index 1))) ((>= index limit))
         body ...)))))

;; A list of what `element` gives for each index in a range.
(define-syntax %list-of
  (syntax-rules ()
    ((_ (index start end) element)
     (do ((index (- end 1) (- index 1)) (made '() (cons element made))) ((< index start) made)))))

;; A vector of what `element` gives for each index below `size`.
(define-syntax %vector-of
  (syntax-rules ()
    ((_ (index size) element)
     (let* ((count size) (made (%trusted (%make-vector count))))
       (%for-range (index 0 count)
         (let ((value element))
           (%trusted (vector-set! made index value))))
       made))))

;; The same, where `element` may return more than once. Each return then makes a vector of its own.
(define-syntax %vector-of-results
  (syntax-rules ()
    ((_ (index size) element)
     (let ((count size))
       (let from ((index 0))
         (if (< index count)
             (let* ((value element) (made (from (+ index 1))))
               (%trusted (vector-set! made index value))
               made)
             (%trusted (%make-vector count))))))))

;; Fails unless 0 <= start <= end <= the vector's length.
(define (%check-range vector start end)
  (unless (<= 0 start end (vector-length vector))
    (vector-ref vector (cond ((< start 0) start) ((< end start) (- end start)) (else end)))
    (%unreachable))
  (unless (and (exact-integer? start) (exact-integer? end))
    (vector-ref vector (+ start end))
    (%unreachable)))

(define (list->vector items)
  (let* ((count (length items)) (made (%trusted (%make-vector count))))
    (%trusted
      (do ((items items (cdr items)) (index 0 (+ index 1))) ((null? items) made)
        (vector-set! made index (car items))))))

(define vector->list
  (case-lambda
    ((vector) (%list-of (index 0 (vector-length vector)) (%trusted (vector-ref vector index))))
    ((vector start) (vector->list vector start (vector-length vector)))
    ((vector start end)
     (%check-range vector start end)
     (%list-of (index start end) (%trusted (vector-ref vector index))))))

(define vector-copy
  (case-lambda
    ((vector) (%vector-of (index (vector-length vector)) (%trusted (vector-ref vector index))))
    ((vector start) (vector-copy vector start (vector-length vector)))
    ((vector start end)
     (%check-range vector start end)
     (%vector-of (index (- end start)) (%trusted (vector-ref vector (+ start index)))))))

(define subvector vector-copy)

(define vector-copy!
  (case-lambda
    ((to at from) (vector-copy! to at from 0 (vector-length from)))
    ((to at from start) (vector-copy! to at from start (vector-length from)))
    ((to at from start end)
     (%check-range from start end)
     (%check-range to at (+ at (- end start)))
     (%trusted
       (%for-range (step 0 (- end start))
         ;; Where the two ranges overlap, each element must be read before it is overwritten.
         (let ((offset (if (<= at start) step (- end start step 1))))
           (vector-set! to (+ at offset) (vector-ref from (+ start offset)))))))))

(define vector-fill!
  (case-lambda
    ((vector fill) (%for-range (index 0 (vector-length vector)) (%trusted (vector-set! vector index fill))))
    ((vector fill start) (vector-fill! vector fill start (vector-length vector)))
    ((vector fill start end)
     (%check-range vector start end)
     (%for-range (index start end) (%trusted (vector-set! vector index fill))))))

(define (vector-append . vectors)
  (list->vector (concatenate (map (lambda (vector) (vector->list vector)) vectors))))

(define (vector-grow vector size)
  (let ((grown (make-vector size)))
    (vector-copy! grown 0 vector)
    grown))

(define (build-vector size element)
  (let ((made (%make-vector size)))
    (%for-range (index 0 size)
      (let ((value (element index)))
        (%trusted (vector-set! made index value))))
    made))

(define make-initialized-vector build-vector)

(define vector-map
  (case-lambda
    ((f vector) (%vector-of-results (index (vector-length vector)) (f (%trusted (vector-ref vector index)))))
    ((f as bs)
     (%vector-of-results (index (min (vector-length as) (vector-length bs)))
       (f (%trusted (vector-ref as index)) (%trusted (vector-ref bs index)))))
    ((f first . others) (list->vector (map (lambda (row) (apply f row)) (%vector-rows first others))))))

(define vector-for-each
  (case-lambda
    ((f vector) (%for-range (index 0 (vector-length vector)) (f (%trusted (vector-ref vector index)))))
    ((f as bs)
     (%for-range (index 0 (min (vector-length as) (vector-length bs)))
       (f (%trusted (vector-ref as index)) (%trusted (vector-ref bs index)))))
    ((f first . others) (for-each (lambda (row) (apply f row)) (%vector-rows first others)))))

(define (%vector-rows first others)
  (%rows (vector->list first) (map (lambda (vector) (vector->list vector)) others)))

(define string->list
  (case-lambda
    ((string) (%list-of (index 0 (string-length string)) (%trusted (string-ref string index))))
    ((string start) (string->list (string-copy string start)))
    ((string start end) (string->list (string-copy string start end)))))

(define string->vector
  (case-lambda
    ((string) (%vector-of (index (string-length string)) (%trusted (string-ref string index))))
    ((string start) (string->vector (string-copy string start)))
    ((string start end) (string->vector (string-copy string start end)))))

(define vector->string
  (case-lambda
    ((vector) (list->string (vector->list vector)))
    ((vector start) (list->string (vector->list vector start)))
    ((vector start end) (list->string (vector->list vector start end)))))

(define string-map
  (case-lambda
    ((f string) (list->string (map f (string->list string))))
    ((f as bs) (list->string (map f (string->list as) (string->list bs))))
    ((f first . others) (list->string (map (lambda (row) (apply f row)) (%string-rows first others))))))

(define string-for-each
  (case-lambda
    ((f string) (%for-range (index 0 (string-length string)) (f (%trusted (string-ref string index)))))
    ((f as bs) (for-each f (string->list as) (string->list bs)))
    ((f first . others) (for-each (lambda (row) (apply f row)) (%string-rows first others)))))

(define (%string-rows first others)
  (%rows (string->list first) (map (lambda (string) (string->list string)) others)))

(define (string-null? string) (= (string-length string) 0))

(define (string-contains string pattern)
  (let ((width (string-length pattern)))
    (let from ((index 0))
      (cond ((> (+ index width) (string-length string)) #f)
            ((string=? pattern (%trusted (substring string index (+ index width)))) index)
            (else (from (+ index 1)))))))

(define (string-prefix? prefix string)
  (let ((width (string-length prefix)))
    (and (<= width (string-length string)) (string=? prefix (%trusted (substring string 0 width))))))

(define (string-suffix? suffix string)
  (let ((start (- (string-length string) (string-length suffix))))
    (and (>= start 0) (string=? suffix (%trusted (substring string start))))))

(define (string-index string wanted)
  (list-index (lambda (char) (if (char? wanted) (char=? char wanted) (wanted char))) (string->list string)))

(define (string-reverse string) (list->string (reverse (string->list string))))
(define (symbol-append . symbols) (string->symbol (apply string-append (map symbol->string symbols))))
(define (symbol<? one other) (string<? (symbol->string one) (symbol->string other)))

(define string-join
  (case-lambda
    ((strings) (string-join strings " "))
    ((strings between)
     (let ((port (open-output-string)))
       (unless (null? strings)
         (write-string (car strings) port)
         (for-each (lambda (string) (write-string between port) (write-string string port)) (cdr strings)))
       (get-output-string port)))))

