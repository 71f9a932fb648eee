;; A real bug: `assq` answers #f for a missing key, and `price` takes the cdr of that.
;; Try :break alarm, :continue, :where and :why alarm 1.

(define prices (list (cons 'tea 3) (cons 'cake 5)))

(define (price item)
  (cdr (assq item prices)))

(define (total items)
  (if (null? items)
      0
      (+ (price (car items)) (total (cdr items)))))

(display (total '(tea scone)))
