;;; The common procedures of SRFI 1, their kin from other systems, and sorting.

(define nil '())
(define null '())
(define true #t)
(define false #f)
(define first car)
(define second cadr)
(define third caddr)
(define fourth cadddr)
(define (fifth items) (car (cddddr items)))
(define (sixth items) (cadr (cddddr items)))
(define (seventh items) (caddr (cddddr items)))
(define (eighth items) (cadddr (cddddr items)))
(define (ninth items) (fifth (cddddr items)))
(define (tenth items) (sixth (cddddr items)))
(define rest cdr)
(define empty? null?)
(define null-list? null?)
(define proper-list? list?)
(define (not-pair? object) (not (pair? object)))
(define (xcons tail head) (cons head tail))
(define (identity object) object)

(define cons*
  (case-lambda
    ((only) only)
    ((a b) (cons a b))
    ((a b c) (cons a (cons b c)))
    ((head . others)
     (let link ((head head) (others others))
       (if (null? others) head (cons head (link (car others) (cdr others))))))))

(define list* cons*)

(define (list-tabulate count element)
  (let from ((index 0))
    (if (< index count) (cons (element index) (from (+ index 1))) '())))

(define build-list list-tabulate)

(define iota
  (case-lambda
    ((count) (list-tabulate count identity))
    ((count start) (iota count start 1))
    ((count start step) (list-tabulate count (lambda (index) (+ start (* index step)))))))

(define (last-pair items)
  (let ((rest (cdr items)))
    (if (pair? rest) (last-pair rest) items)))

(define (last items) (car (last-pair items)))

(define (circular-list . items)
  (unless (null? items)
    (set-cdr! (last-pair items) items))
  items)

(define (circular-list? object)
  (let race ((slow object) (fast object))
    (and (pair? fast)
         (pair? (cdr fast))
         (let ((slow (%trusted (cdr slow))) (fast (%trusted (cddr fast))))
           (or (eq? slow fast) (race slow fast))))))

(define (dotted-list? object) (not (or (list? object) (circular-list? object))))
(define (length+ items) (and (not (circular-list? items)) (length items)))

(define (take items count)
  (if (= count 0) '() (cons (car items) (take (cdr items) (- count 1)))))

(define list-head take)
(define drop list-tail)
(define (take-right items count) (drop items (- (length items) count)))
(define (drop-right items count) (take items (- (length items) count)))
(define (split-at items count) (values (take items count) (drop items count)))

(define (take-while keep? items)
  (if (or (null? items) (not (keep? (car items))))
      '()
      (cons (car items) (take-while keep? (cdr items)))))

(define (drop-while skip? items)
  (if (or (null? items) (not (skip? (car items))))
      items
      (drop-while skip? (cdr items))))

(define (span keep? items)
  (let next ((items items) (kept '()))
    (if (or (null? items) (not (keep? (car items))))
        (values (reverse kept) items)
        (next (cdr items) (cons (car items) kept)))))

(define (break stop? items)
  (span (lambda (item) (not (stop? item))) items))

(define (append-reverse reversed tail)
  (if (null? reversed) tail (append-reverse (cdr reversed) (cons (car reversed) tail))))

(define (concatenate lists)
  (if (null? lists)
      lists
      (let ((rest (cdr lists)))
        (if (null? rest) (car lists) (append (car lists) (concatenate rest))))))

(define append!
  (case-lambda
    ((front back)
     (cond ((null? front) back)
           (else (set-cdr! (last-pair front) back) front)))
    (lists (reduce-right (lambda (front back) (append! front back)) '() lists))))

(define reverse! reverse)

(define fold
  (case-lambda
    ((combine state items)
     (if (null? items) state (fold combine (combine (car items) state) (cdr items))))
    ((combine state as bs)
     (if (or (null? as) (null? bs)) state (fold combine (combine (car as) (car bs) state) (cdr as) (cdr bs))))
    ((combine state first . others)
     (fold (lambda (row state) (apply combine (append row (list state)))) state (%rows first others)))))

(define fold-left
  (case-lambda
    ((combine state items)
     (if (null? items) state (fold-left combine (combine state (car items)) (cdr items))))
    ((combine state as bs)
     (if (or (null? as) (null? bs)) state (fold-left combine (combine state (car as) (car bs)) (cdr as) (cdr bs))))
    ((combine state first . others)
     (fold-left (lambda (state row) (apply combine state row)) state (%rows first others)))))

(define fold-right
  (case-lambda
    ((combine end items)
     (if (null? items) end (combine (car items) (fold-right combine end (cdr items)))))
    ((combine end as bs)
     (if (or (null? as) (null? bs)) end (combine (car as) (car bs) (fold-right combine end (cdr as) (cdr bs)))))
    ((combine end first . others)
     (fold-right (lambda (row end) (apply combine (append row (list end)))) end (%rows first others)))))

(define foldl fold)
(define foldr fold-right)

;; The first elements of some lists, then the second ones, and so on.
(define (%rows first others)
  (let each ((lists (cons first others)))
    (if (%any-empty? lists) '() (cons (%heads lists) (each (%tails lists))))))

(define (zip first . others) (%rows first others))
(define (unzip2 rows) (values (map car rows) (map cadr rows)))

(define (reduce combine none items)
  (if (null? items) none (fold combine (car items) (cdr items))))

(define (reduce-left combine none items)
  (if (null? items) none (fold-left combine (car items) (cdr items))))

(define (reduce-right combine none items)
  (if (null? items)
      none
      (let from ((items items))
        (let ((rest (cdr items)))
          (if (null? rest) (car items) (combine (car items) (from rest)))))))

(define unfold
  (case-lambda
    ((done? element advance seed) (unfold done? element advance seed (lambda (seed) '())))
    ((done? element advance seed tail)
     (if (done? seed) (tail seed) (cons (element seed) (unfold done? element advance (advance seed) tail))))))

;; A procedure of one list, `single`, extended to several.
(define-syntax %on-lists
  (syntax-rules ()
    ((_ name (f items) single)
     (case-lambda
       ((f items) single)
       ((f as bs) (name (lambda (both) (f (car both) (cdr both))) (map cons as bs)))
       ((f first . others) (name (lambda (row) (apply f row)) (%rows first others)))))))

(define append-map
  (%on-lists append-map (f items) (concatenate (map f items))))

(define filter-map
  (%on-lists filter-map (f items)
    (cond ((null? items) items)
          ((f (car items)) => (lambda (kept) (cons kept (filter-map f (cdr items)))))
          (else (filter-map f (cdr items))))))

(define any
  (%on-lists any (passes? items)
    (and (not (null? items))
         (let next ((items items))
           (let ((rest (cdr items)))
             (if (null? rest) (passes? (car items)) (or (passes? (car items)) (next rest))))))))

(define every
  (%on-lists every (passes? items)
    (or (null? items)
        (let next ((items items))
          (let ((rest (cdr items)))
            (if (null? rest) (passes? (car items)) (and (passes? (car items)) (next rest))))))))

(define count
  (%on-lists count (passes? items)
    (do ((items items (cdr items)) (total 0 (if (passes? (car items)) (+ total 1) total)))
        ((null? items) total))))

(define list-index
  (%on-lists list-index (passes? items)
    (let next ((items items) (index 0))
      (cond ((null? items) #f)
            ((passes? (car items)) index)
            (else (next (cdr items) (+ index 1)))))))

(define ormap any)
(define andmap every)
(define exists any)
(define for-all every)
(define map-in-order map)

(define (find passes? items) (%search (item items) (passes? item) item))
(define (find-tail passes? items) (%search (item items) (passes? item) items))

(define (filter keep? items)
  (cond ((null? items) items)
        ((keep? (car items)) (cons (car items) (filter keep? (cdr items))))
        (else (filter keep? (cdr items)))))

(define (remove drop? items)
  (filter (lambda (item) (not (drop? item))) items))

(define (partition keep? items)
  (let next ((items items) (kept '()) (dropped '()))
    (cond ((null? items) (values (reverse kept) (reverse dropped)))
          ((keep? (car items)) (next (cdr items) (cons (car items) kept) dropped))
          (else (next (cdr items) kept (cons (car items) dropped))))))

(define delete
  (case-lambda
    ((key items) (delete key items equal?))
    ((key items same?) (filter (lambda (item) (not (same? key item))) items))))

(define filter! filter)
(define remove! remove)
(define delete! delete)

(define delete-duplicates
  (case-lambda
    ((items) (delete-duplicates items equal?))
    ((items same?)
     (if (null? items)
         items
         (cons (car items) (delete-duplicates (delete (car items) (cdr items) same?) same?))))))

(define (alist-cons key value entries) (cons (cons key value) entries))
(define (alist-copy entries) (map (lambda (entry) (cons (car entry) (cdr entry))) entries))

(define alist-delete
  (case-lambda
    ((key entries) (alist-delete key entries equal?))
    ((key entries same?) (filter (lambda (entry) (not (same? key (car entry)))) entries))))

(define (lset-adjoin same? set . items)
  (fold (lambda (item set) (if (find-tail (lambda (old) (same? old item)) set) set (cons item set))) set items))

(define (lset-union same? . sets)
  (reduce (lambda (more set) (if (null? set) more (apply lset-adjoin same? set more))) '() sets))

(define (lset-intersection same? set . others)
  (filter (lambda (item) (every (lambda (other) (member item other same?)) others)) set))

(define (lset-difference same? set . others)
  (remove (lambda (item) (any (lambda (other) (member item other same?)) others)) set))

(define (lset<= same? . sets)
  (or (null? sets)
      (every (lambda (small large) (null? (lset-difference same? small large))) sets (cdr sets))))

(define (lset= same? . sets)
  (and (apply lset<= same? sets) (apply lset<= (lambda (a b) (same? b a)) (reverse sets))))

;; Of two equal elements, the one from `left` comes first.
(define (merge left right less?)
  (cond ((null? left) right)
        ((null? right) left)
        ((less? (car right) (car left)) (cons (car right) (merge left (cdr right) less?)))
        (else (cons (car left) (merge (cdr left) right less?)))))

(define (list-sort less? items)
  (if (null? items)
      items
      (let sorted ((items items) (count (length items)))
        (if (= count 1)
            (list (%trusted (car items)))
            (let ((half (%trusted (quotient count 2))))
              (merge (sorted items half)
                     (sorted (do ((rest items (%trusted (cdr rest))) (left half (- left 1))) ((= left 0) rest))
                             (- count half))
                     less?))))))

;; Systems differ on which argument comes first, so both orders work.
(define (sort one other)
  (if (procedure? one) (%sort other one) (%sort one other)))

(define (%sort items less?)
  (if (vector? items)
      (list->vector (list-sort less? (vector->list items)))
      (list-sort less? items)))

(define vector-sort sort)

(define (sort! one other)
  (let ((items (if (procedure? one) other one)) (sorted (sort one other)))
    (%trusted
      (if (vector? items)
          (%for-range (index 0 (vector-length items)) (vector-set! items index (vector-ref sorted index)))
          (do ((place items (cdr place)) (rest sorted (cdr rest))) ((null? place))
            (set-car! place (car rest)))))
    items))

