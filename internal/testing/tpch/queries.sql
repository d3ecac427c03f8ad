-- SQLite has no date literals, intervals or EXTRACT, so dates are plain strings and a year
-- is cut from a date's text.

-- q01: totals of shipped lines by return flag and status
SELECT l_returnflag, l_linestatus, SUM(l_quantity), SUM(l_extendedprice),
       SUM(l_extendedprice * (1 - l_discount)), SUM(l_extendedprice * (1 - l_discount) * (1 + l_tax)),
       AVG(l_quantity), AVG(l_extendedprice), AVG(l_discount), COUNT(*)
FROM lineitem
WHERE l_shipdate <= '1998-09-02'
GROUP BY l_returnflag, l_linestatus
ORDER BY 1, 2;

-- q02: the cheapest European supplier of some brass parts
SELECT s_acctbal, s_name, n_name, p_partkey, p_mfgr, s_address, s_phone, s_comment
FROM part
JOIN partsupp ON ps_partkey = p_partkey
JOIN supplier ON s_suppkey = ps_suppkey
JOIN nation ON n_nationkey = s_nationkey
JOIN region ON r_regionkey = n_regionkey
WHERE p_size = 15 AND p_type LIKE '%BRASS' AND r_name = 'EUROPE'
  AND ps_supplycost = (
    SELECT MIN(offer.ps_supplycost)
    FROM partsupp offer
    JOIN supplier s ON s.s_suppkey = offer.ps_suppkey
    JOIN nation n ON n.n_nationkey = s.s_nationkey
    JOIN region r ON r.r_regionkey = n.n_regionkey
    WHERE offer.ps_partkey = p_partkey AND r.r_name = 'EUROPE')
ORDER BY 1 DESC, 3, 2, 4
LIMIT 100;

-- q03: the most valuable orders yet to ship
SELECT l_orderkey, SUM(l_extendedprice * (1 - l_discount)), o_orderdate, o_shippriority
FROM customer
JOIN orders ON o_custkey = c_custkey
JOIN lineitem ON l_orderkey = o_orderkey
WHERE c_mktsegment = 'BUILDING' AND o_orderdate < '1995-03-15' AND l_shipdate > '1995-03-15'
GROUP BY l_orderkey, o_orderdate, o_shippriority
ORDER BY 2 DESC, 3
LIMIT 10;

-- q04: a quarter's orders with a late line, by priority
SELECT o_orderpriority, COUNT(*)
FROM orders
WHERE o_orderdate >= '1993-07-01' AND o_orderdate < '1993-10-01'
  AND EXISTS (SELECT 1 FROM lineitem WHERE l_orderkey = o_orderkey AND l_receiptdate > l_commitdate)
GROUP BY o_orderpriority
ORDER BY 1;

-- q05: a year's trade within each Asian nation
SELECT n_name, SUM(l_extendedprice * (1 - l_discount))
FROM customer
JOIN orders ON o_custkey = c_custkey
JOIN lineitem ON l_orderkey = o_orderkey
JOIN supplier ON s_suppkey = l_suppkey AND s_nationkey = c_nationkey
JOIN nation ON n_nationkey = s_nationkey
JOIN region ON r_regionkey = n_regionkey
WHERE r_name = 'ASIA' AND o_orderdate >= '1994-01-01' AND o_orderdate < '1995-01-01'
GROUP BY n_name
ORDER BY 2 DESC;

-- q06: what some discounts cost in a year
SELECT SUM(l_extendedprice * l_discount)
FROM lineitem
WHERE l_shipdate >= '1994-01-01' AND l_shipdate < '1995-01-01' AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24;

-- q07: trade between France and Germany, by direction and year
SELECT seller, buyer, shipped, SUM(amount)
FROM (
  SELECT source.n_name AS seller, target.n_name AS buyer, SUBSTR(CAST(l_shipdate AS TEXT), 1, 4) AS shipped,
         l_extendedprice * (1 - l_discount) AS amount
  FROM supplier
  JOIN lineitem ON l_suppkey = s_suppkey
  JOIN orders ON o_orderkey = l_orderkey
  JOIN customer ON c_custkey = o_custkey
  JOIN nation source ON source.n_nationkey = s_nationkey
  JOIN nation target ON target.n_nationkey = c_nationkey
  WHERE (source.n_name = 'FRANCE' AND target.n_name = 'GERMANY' OR source.n_name = 'GERMANY' AND target.n_name = 'FRANCE')
    AND l_shipdate BETWEEN '1995-01-01' AND '1996-12-31') trade
GROUP BY seller, buyer, shipped
ORDER BY 1, 2, 3;

-- q08: Brazil's share of one American market, by year
SELECT ordered, SUM(CASE WHEN seller = 'BRAZIL' THEN amount ELSE 0 END) / SUM(amount)
FROM (
  SELECT SUBSTR(CAST(o_orderdate AS TEXT), 1, 4) AS ordered, l_extendedprice * (1 - l_discount) AS amount, source.n_name AS seller
  FROM part
  JOIN lineitem ON l_partkey = p_partkey
  JOIN supplier ON s_suppkey = l_suppkey
  JOIN orders ON o_orderkey = l_orderkey
  JOIN customer ON c_custkey = o_custkey
  JOIN nation target ON target.n_nationkey = c_nationkey
  JOIN region ON r_regionkey = target.n_regionkey
  JOIN nation source ON source.n_nationkey = s_nationkey
  WHERE r_name = 'AMERICA' AND p_type = 'ECONOMY ANODIZED STEEL' AND o_orderdate BETWEEN '1995-01-01' AND '1996-12-31') market
GROUP BY ordered
ORDER BY 1;

-- q09: the profit on green parts, by nation and year
SELECT n_name, ordered, SUM(profit)
FROM (
  SELECT n_name, SUBSTR(CAST(o_orderdate AS TEXT), 1, 4) AS ordered,
         l_extendedprice * (1 - l_discount) - ps_supplycost * l_quantity AS profit
  FROM part
  JOIN lineitem ON l_partkey = p_partkey
  JOIN supplier ON s_suppkey = l_suppkey
  JOIN partsupp ON ps_partkey = l_partkey AND ps_suppkey = l_suppkey
  JOIN orders ON o_orderkey = l_orderkey
  JOIN nation ON n_nationkey = s_nationkey
  WHERE p_name LIKE '%green%') sold
GROUP BY n_name, ordered
ORDER BY 1, 2 DESC;

-- q10: the customers who returned the most in a quarter
SELECT c_custkey, c_name, SUM(l_extendedprice * (1 - l_discount)), c_acctbal, n_name, c_address, c_phone, c_comment
FROM customer
JOIN orders ON o_custkey = c_custkey
JOIN lineitem ON l_orderkey = o_orderkey
JOIN nation ON n_nationkey = c_nationkey
WHERE o_orderdate >= '1993-10-01' AND o_orderdate < '1994-01-01' AND l_returnflag = 'R'
GROUP BY c_custkey, c_name, c_acctbal, c_phone, n_name, c_address, c_comment
ORDER BY 3 DESC
LIMIT 20;

-- q11: the parts that weigh most in German stock
SELECT ps_partkey, SUM(ps_supplycost * ps_availqty)
FROM partsupp
JOIN supplier ON s_suppkey = ps_suppkey
JOIN nation ON n_nationkey = s_nationkey
WHERE n_name = 'GERMANY'
GROUP BY ps_partkey
HAVING SUM(ps_supplycost * ps_availqty) > (
  SELECT SUM(ps_supplycost * ps_availqty) * 0.0001 / {scale}
  FROM partsupp
  JOIN supplier ON s_suppkey = ps_suppkey
  JOIN nation ON n_nationkey = s_nationkey
  WHERE n_name = 'GERMANY')
ORDER BY 2 DESC;

-- q12: lines shipped in time but received late, by mode and urgency
SELECT l_shipmode,
       SUM(CASE WHEN o_orderpriority = '1-URGENT' OR o_orderpriority = '2-HIGH' THEN 1 ELSE 0 END),
       SUM(CASE WHEN o_orderpriority <> '1-URGENT' AND o_orderpriority <> '2-HIGH' THEN 1 ELSE 0 END)
FROM orders
JOIN lineitem ON l_orderkey = o_orderkey
WHERE l_shipmode IN ('MAIL', 'SHIP') AND l_shipdate < l_commitdate AND l_commitdate < l_receiptdate
  AND l_receiptdate >= '1994-01-01' AND l_receiptdate < '1995-01-01'
GROUP BY l_shipmode
ORDER BY 1;

-- q13: how many customers have each number of ordinary orders
SELECT placed, COUNT(*)
FROM (
  SELECT c_custkey, COUNT(o_orderkey) AS placed
  FROM customer
  LEFT JOIN orders ON o_custkey = c_custkey AND o_comment NOT LIKE '%special%requests%'
  GROUP BY c_custkey) per_customer
GROUP BY placed
ORDER BY 2 DESC, 1 DESC;

-- q14: the percentage of a month's revenue that came from promotions
SELECT 100.00 * SUM(CASE WHEN p_type LIKE 'PROMO%' THEN l_extendedprice * (1 - l_discount) ELSE 0 END)
       / SUM(l_extendedprice * (1 - l_discount))
FROM lineitem
JOIN part ON p_partkey = l_partkey
WHERE l_shipdate >= '1995-09-01' AND l_shipdate < '1995-10-01';

-- q15: the supplier who earned the most in a quarter
WITH earnings AS (
  SELECT l_suppkey, SUM(l_extendedprice * (1 - l_discount)) AS earned
  FROM lineitem
  WHERE l_shipdate >= '1996-01-01' AND l_shipdate < '1996-04-01'
  GROUP BY l_suppkey)
SELECT s_suppkey, s_name, s_address, s_phone, earned
FROM supplier
JOIN earnings ON l_suppkey = s_suppkey
WHERE earned = (SELECT MAX(earned) FROM earnings)
ORDER BY 1;

-- q16: how many suppliers without complaints offer each kind of part
SELECT p_brand, p_type, p_size, COUNT(DISTINCT ps_suppkey)
FROM partsupp
JOIN part ON p_partkey = ps_partkey
WHERE p_brand <> 'Brand#45' AND p_type NOT LIKE 'MEDIUM POLISHED%' AND p_size IN (3, 9, 14, 19, 23, 36, 45, 49)
  AND ps_suppkey NOT IN (SELECT s_suppkey FROM supplier WHERE s_comment LIKE '%Customer%Complaints%')
GROUP BY p_brand, p_type, p_size
ORDER BY 4 DESC, 1, 2, 3;

-- q17: the yearly revenue from unusually small lines
SELECT SUM(l_extendedprice) / 7.0
FROM lineitem
JOIN part ON p_partkey = l_partkey
WHERE p_brand = 'Brand#23' AND p_container = 'MED BOX'
  AND l_quantity < (SELECT AVG(other.l_quantity) / 5 FROM lineitem other WHERE other.l_partkey = p_partkey);

-- q18: the orders of more than 300 units
SELECT c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice, SUM(l_quantity)
FROM customer
JOIN orders ON o_custkey = c_custkey
JOIN lineitem ON l_orderkey = o_orderkey
WHERE o_orderkey IN (SELECT l_orderkey FROM lineitem GROUP BY l_orderkey HAVING SUM(l_quantity) > 300)
GROUP BY c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice
ORDER BY 5 DESC, 4
LIMIT 100;

-- q19: the revenue from three kinds of line, with the join repeated in each arm of an OR
SELECT SUM(l_extendedprice * (1 - l_discount))
FROM lineitem, part
WHERE l_partkey = p_partkey AND l_shipinstruct = 'DELIVER IN PERSON' AND l_shipmode IN ('AIR', 'AIR REG')
      AND p_brand = 'Brand#12' AND p_container IN ('SM BOX', 'SM CASE', 'SM PACK', 'SM PKG')
      AND p_size BETWEEN 1 AND 5 AND l_quantity BETWEEN 1 AND 11
   OR l_partkey = p_partkey AND l_shipinstruct = 'DELIVER IN PERSON' AND l_shipmode IN ('AIR', 'AIR REG')
      AND p_brand = 'Brand#23' AND p_container IN ('MED BAG', 'MED BOX', 'MED PACK', 'MED PKG')
      AND p_size BETWEEN 1 AND 10 AND l_quantity BETWEEN 10 AND 20
   OR l_partkey = p_partkey AND l_shipinstruct = 'DELIVER IN PERSON' AND l_shipmode IN ('AIR', 'AIR REG')
      AND p_brand = 'Brand#34' AND p_container IN ('LG BOX', 'LG CASE', 'LG PACK', 'LG PKG')
      AND p_size BETWEEN 1 AND 15 AND l_quantity BETWEEN 20 AND 30;

-- q20: the Canadian suppliers who hold more than half a year's sales of a forest part
SELECT s_name, s_address
FROM supplier
JOIN nation ON n_nationkey = s_nationkey
WHERE n_name = 'CANADA' AND s_suppkey IN (
  SELECT ps_suppkey
  FROM partsupp
  WHERE ps_partkey IN (SELECT p_partkey FROM part WHERE p_name LIKE 'forest%')
    AND ps_availqty > (
      SELECT 0.5 * SUM(l_quantity)
      FROM lineitem
      WHERE l_partkey = ps_partkey AND l_suppkey = ps_suppkey AND l_shipdate >= '1994-01-01' AND l_shipdate < '1995-01-01'))
ORDER BY 1;

-- q21: the Saudi suppliers who alone held up an order with several suppliers
SELECT s_name, COUNT(*)
FROM supplier
JOIN lineitem late ON late.l_suppkey = s_suppkey
JOIN orders ON o_orderkey = late.l_orderkey
JOIN nation ON n_nationkey = s_nationkey
WHERE n_name = 'SAUDI ARABIA' AND o_orderstatus = 'F' AND late.l_receiptdate > late.l_commitdate
  AND EXISTS (SELECT 1 FROM lineitem other WHERE other.l_orderkey = late.l_orderkey AND other.l_suppkey <> late.l_suppkey)
  AND NOT EXISTS (
    SELECT 1 FROM lineitem other
    WHERE other.l_orderkey = late.l_orderkey AND other.l_suppkey <> late.l_suppkey AND other.l_receiptdate > other.l_commitdate)
GROUP BY s_name
ORDER BY 2 DESC, 1
LIMIT 100;

-- q22: the well-funded customers of seven countries who have never ordered
SELECT country, COUNT(*), SUM(c_acctbal)
FROM (
  SELECT SUBSTR(c_phone, 1, 2) AS country, c_acctbal
  FROM customer
  WHERE SUBSTR(c_phone, 1, 2) IN ('13', '17', '18', '23', '29', '30', '31')
    AND c_acctbal > (
      SELECT AVG(c_acctbal) FROM customer
      WHERE c_acctbal > 0 AND SUBSTR(c_phone, 1, 2) IN ('13', '17', '18', '23', '29', '30', '31'))
    AND NOT EXISTS (SELECT 1 FROM orders WHERE o_custkey = c_custkey)) prospects
GROUP BY country
ORDER BY 1;
