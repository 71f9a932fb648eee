;;; The list procedures of R7RS.
;;;
;;; Several look at their first pair apart from the rest. That way the analysis knows that a list which is not empty
;;; gives a result which is not empty.

(define append
  (case-lambda
    ((front back)
     (if (null? front)
         back
         (let copy ((front front))
           (cons (car front) (let ((rest (cdr front))) (if (null? rest) back (copy rest)))))))
    (() '())
    ((only) only)
    ((a b c) (append a (append b c)))
    ((a b c d) (append a (append b (append c d))))
    ((first . others)
     (let join ((first first) (others others))
       (if (null? others) first (append first (join (car others) (cdr others))))))))

(define (reverse items)
  (if (null? items)
      items
      (let next ((rest (cdr items)) (reversed (cons (car items) '())))
        (if (null? rest) reversed (next (cdr rest) (cons (car rest) reversed))))))

(define (list-tail items count)
  (if (= count 0) items (list-tail (cdr items) (- count 1))))

(define (list-ref items index)
  (let next ((items items) (index index))
    (if (= index 0) (car items) (next (cdr items) (- index 1)))))

(define (list-set! items index value)
  (set-car! (list-tail items index) value))

(define (list-copy items)
  (if (pair? items)
      (let copy ((items items))
        (cons (car items) (let ((rest (cdr items))) (if (pair? rest) (copy rest) rest))))
      items))

(define make-list
  (case-lambda
    ((count fill)
     (let next ((count count) (made '()))
       (if (> count 0) (next (- count 1) (cons fill made)) made)))
    ((count) (make-list count (void)))))

;; The first tail of a list whose first element, as `item`, passes a test.
(define-syntax %search
  (syntax-rules ()
    ((_ (item items) test found)
     (let next ((items items))
       (cond ((null? items) #f)
             (else (let ((item (car items)))
                     (if test found (next (cdr items))))))))))

(define (memq key items) (%search (item items) (eq? key item) items))
(define (memv key items) (%search (item items) (eqv? key item) items))

(define member
  (case-lambda
    ((key items) (%search (item items) (equal? key item) items))
    ((key items same?) (%search (item items) (same? key item) items))))

(define (assq key entries) (%search (entry entries) (eq? key (car entry)) entry))
(define (assv key entries) (%search (entry entries) (eqv? key (car entry)) entry))

(define assoc
  (case-lambda
    ((key entries) (%search (entry entries) (equal? key (car entry)) entry))
    ((key entries same?) (%search (entry entries) (same? key (car entry)) entry))))

(define map
  (case-lambda
    ((f items)
     (if (null? items)
         items
         (let each ((items items))
           (cons (f (car items)) (let ((rest (cdr items))) (if (null? rest) rest (each rest)))))))
    ((f as bs)
     (if (or (null? as) (null? bs))
         '()
         (let each ((as as) (bs bs))
           (cons (f (car as) (car bs))
                 (let ((as (cdr as)) (bs (cdr bs)))
                   (if (or (null? as) (null? bs)) '() (each as bs)))))))
    ((f as bs cs)
     (if (or (null? as) (null? bs) (null? cs))
         '()
         (cons (f (car as) (car bs) (car cs)) (map f (cdr as) (cdr bs) (cdr cs)))))
    ((f first . others)
     (let each ((lists (cons first others)))
       (if (%any-empty? lists) '() (cons (apply f (%heads lists)) (each (%tails lists))))))))

(define for-each
  (case-lambda
    ((f items)
     (do ((items items (cdr items))) ((null? items))
       (f (car items))))
    ((f as bs)
     (do ((as as (cdr as)) (bs bs (cdr bs))) ((or (null? as) (null? bs)))
       (f (car as) (car bs))))
    ((f as bs cs)
     (do ((as as (cdr as)) (bs bs (cdr bs)) (cs cs (cdr cs))) ((or (null? as) (null? bs) (null? cs)))
       (f (car as) (car bs) (car cs))))
    ((f first . others)
     (do ((lists (cons first others) (%tails lists))) ((%any-empty? lists))
       (apply f (%heads lists))))))

;; Walking any number of lists in step. `lists` is never empty.
(define (%any-empty? lists)
  (%search (items lists) (null? items) #t))

(define (%heads lists)
  (let ((items (car lists)) (rest (cdr lists)))
    (cons (car (%not-empty items)) (if (null? rest) rest (%heads rest)))))

(define (%tails lists)
  (let ((items (car lists)) (rest (cdr lists)))
    (cons (cdr (%not-empty items)) (if (null? rest) rest (%tails rest)))))

;; A variable that is known not to hold ().
(define-syntax %not-empty
  (syntax-rules ()
    ((_ items) (if (null? items) (%unreachable) items))))

