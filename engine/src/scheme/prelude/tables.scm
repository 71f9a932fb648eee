;;; Hash tables, as in SRFI 69. A table is a vector of lists of entries, which doubles when it is full.

(define-record-type hash-table (%hash-table same? hash buckets size) hash-table?
  (same? hash-table-equivalence-function)
  (hash hash-table-hash-function)
  (buckets %buckets %set-buckets!)
  (size hash-table-size %set-size!))

(define-syntax %hash-function
  (syntax-rules ()
    ((_ (key) code)
     (case-lambda
       ((key) code)
       ((key bound) (modulo code bound))))))

(define hash (%hash-function (key) (%hash key)))
(define hash-by-identity (%hash-function (key) (%identity-hash key)))
(define string-hash (%hash-function (key) (%hash (string-append key))))
(define string-ci-hash (%hash-function (key) (%hash (string-foldcase key))))

(define make-hash-table
  (case-lambda
    (() (make-hash-table equal? %hash))
    ((same?)
     (cond ((exact-integer? same?) (make-hash-table))
           ((or (eq? same? eq?) (eq? same? eqv?)) (make-hash-table same? %identity-hash))
           ((eq? same? string-ci=?) (make-hash-table same? %folded-hash))
           (else (make-hash-table same? %hash))))
    ((same? hash . options) (%hash-table same? hash (make-vector 8 '()) 0))))

(define (%folded-hash key)
  (%hash (if (string? key) (string-foldcase key) key)))

(define (make-equal-hash-table) (make-hash-table))
(define (make-strong-eqv-hash-table) (make-hash-table eqv? %identity-hash))

(define (%bucket-index table buckets key)
  (let ((code ((hash-table-hash-function table) key)))
    (unless (exact-integer? code)
      (vector-ref buckets code))
    (%trusted (modulo code (vector-length buckets)))))

;; The pair of a key and its value, or #f.
(define (%entry table key)
  (let* ((buckets (%buckets table)) (index (%bucket-index table buckets key)))
    (assoc key (%trusted (vector-ref buckets index)) (hash-table-equivalence-function table))))

(define (%file-entry! table buckets entry)
  (let ((index (%bucket-index table buckets (car entry))))
    (%trusted (vector-set! buckets index (cons entry (vector-ref buckets index))))))

(define (%for-each-entry table visit)
  (vector-for-each (lambda (bucket) (for-each visit bucket)) (%buckets table)))

(define (%grow! table)
  (let ((buckets (%trusted (make-vector (* 2 (hash-table-size table)) '()))))
    (%for-each-entry table (lambda (entry) (%file-entry! table buckets entry)))
    (%set-buckets! table buckets)))

(define (hash-table-set! table key value)
  (let ((entry (%entry table key)))
    (cond (entry (set-cdr! entry value))
          (else (when (> (hash-table-size table) (vector-length (%buckets table)))
                  (%grow! table))
                (%file-entry! table (%buckets table) (cons key value))
                (%set-size! table (+ (hash-table-size table) 1))))))

(define hash-table-ref
  (case-lambda
    ((table key)
     (cdr (or (%entry table key) (error "the hash table has no such key:" key))))
    ((table key missing)
     (let ((entry (%entry table key)))
       (if entry (cdr entry) (missing))))
    ((table key missing found)
     (let ((entry (%entry table key)))
       (if entry (found (cdr entry)) (missing))))))

(define (hash-table-ref/default table key default)
  (let ((entry (%entry table key)))
    (if entry (cdr entry) default)))

(define (hash-table-exists? table key)
  (pair? (%entry table key)))

(define hash-table-contains? hash-table-exists?)

(define (hash-table-delete! table key)
  (let ((entry (%entry table key)))
    (when entry
      (let* ((buckets (%buckets table)) (index (%bucket-index table buckets key)))
        (%trusted (vector-set! buckets index (delete entry (vector-ref buckets index) eq?)))
        (%set-size! table (- (hash-table-size table) 1))))))

(define hash-table-update!
  (case-lambda
    ((table key change) (hash-table-set! table key (change (hash-table-ref table key))))
    ((table key change missing) (hash-table-set! table key (change (hash-table-ref table key missing))))))

(define (hash-table-update!/default table key change default)
  (hash-table-set! table key (change (hash-table-ref/default table key default))))

(define (hash-table-walk table visit)
  (%for-each-entry table (lambda (entry) (visit (car entry) (cdr entry)))))

(define (hash-table-fold table combine state)
  (hash-table-walk table (lambda (key value) (set! state (combine key value state))))
  state)

(define (hash-table-keys table) (hash-table-fold table (lambda (key value keys) (cons key keys)) '()))
(define (hash-table-values table) (hash-table-fold table (lambda (key value found) (cons value found)) '()))
(define (hash-table->alist table) (hash-table-fold table alist-cons '()))

(define (hash-table-merge! table other)
  (hash-table-walk other (lambda (key value) (hash-table-set! table key value)))
  table)

(define (hash-table-copy table . options)
  (hash-table-merge! (make-hash-table (hash-table-equivalence-function table) (hash-table-hash-function table)) table))

(define alist->hash-table
  (case-lambda
    ((entries) (%fill-table! (make-hash-table) entries))
    ((entries same?) (%fill-table! (make-hash-table same?) entries))
    ((entries same? hash . options) (%fill-table! (make-hash-table same? hash) entries))))

;; The first entry for a key is the one that counts.
(define (%fill-table! table entries)
  (for-each (lambda (entry) (hash-table-set! table (car entry) (cdr entry))) (reverse entries))
  table)

