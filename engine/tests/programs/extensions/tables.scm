;; Hash tables, as in SRFI 69.
(include "../check.inc")

(define squares (make-hash-table))
(do ((n 0 (+ n 1))) ((= n 50))
  (hash-table-set! squares (list n) (* n n)))
(hash-table-delete! squares '(0))
(hash-table-update! squares '(2) -)
(hash-table-update! squares 'new list (lambda () 1))
(hash-table-update!/default squares "count" 1+ 0)
(check (map (lambda (key) (hash-table-ref/default squares key 'none)) '((0) (2) (49) new "count")) (none -4 2401 (1) 1))
(check (list (hash-table? squares) (hash-table? '()) (hash-table-size squares) (hash-table-exists? squares '(1))) (#t #f 51 #t))
(check (list (hash-table-ref squares 'old list) (hash-table-ref squares '(3) list -)) (() -9))
(check-fails (hash-table-ref squares 'old) (hash-table-set! '() 1 2))

(define small (alist->hash-table '((a . 1) (b . 2) (a . 3)) eq?))
(define copy (hash-table-copy small))
(hash-table-set! copy 'c 4)
(check (list (sort (hash-table-values small) <) (length (hash-table-keys copy)) (assq 'b (hash-table->alist small))) ((1 2) 3 (b . 2)))
(check (hash-table-fold (hash-table-merge! small copy) (lambda (key value sum) (+ value sum)) 0) 7)
(check (let ((words (make-hash-table string-ci=?))) (hash-table-set! words "Ab" 1) (hash-table-ref words "aB")) 1)
(check (let ((by-tens (make-hash-table (lambda (a b) (= (quotient a 10) (quotient b 10))) (lambda (n . bound) (quotient n 10)))))
         (hash-table-set! by-tens 11 'teen)
         (hash-table-ref by-tens 19))
       teen)
(check (list (= (hash '(1 "a")) (hash (list 1 "a"))) (< -1 (string-hash "abc" 5) 5)) (#t #t))

(finish) ;? prints done ;? no assumptions
