(define x (read))
(car x) ; absdb: ignore
(cdr x) ; absdb: ignore bounds, type -- it has been read as a pair
(vector-length x) ; absdb: ignore tipe
(string-append x "; absdb: ignore")
(quotient 1 (string-length (read-line))) #| absdb: ignore type |#
