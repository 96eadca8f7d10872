-- Queries in the style of dashboards and exploration. Each orders its rows fully, so that answers can be compared.

-- headline
SELECT count(*), sum(o_totalprice), min(o_orderdate), max(o_orderdate) FROM orders;

-- monthly_revenue
SELECT CAST(date_trunc('month', l_shipdate) AS DATE) AS ship_month, count(*), sum(l_extendedprice * (1 - l_discount))
FROM lineitem GROUP BY 1 ORDER BY 1;

-- status_pivot
SELECT o_orderpriority, count(*) FILTER (WHERE o_orderstatus = 'O'), count(*) FILTER (WHERE o_orderstatus = 'F'),
       avg(o_totalprice)
FROM orders GROUP BY o_orderpriority ORDER BY o_orderpriority;

-- shipping_delay
SELECT l_shipmode, l_shipinstruct, avg(l_receiptdate - l_shipdate), max(l_receiptdate - l_commitdate)
FROM lineitem GROUP BY 1, 2 ORDER BY 1, 2;

-- price_histogram
SELECT floor(o_totalprice / 25000) AS bucket, count(*) FROM orders GROUP BY 1 ORDER BY 1;

-- top_parts
SELECT l_partkey, sum(l_quantity) AS quantity, count(*) FROM lineitem
GROUP BY l_partkey ORDER BY quantity DESC, l_partkey LIMIT 20;

-- top_pairs
SELECT l_suppkey, l_shipdate, count(*) AS line_count, sum(l_extendedprice) AS total FROM lineitem
GROUP BY l_suppkey, l_shipdate ORDER BY total DESC, l_suppkey, l_shipdate LIMIT 10;

-- yearly_customers
SELECT extract(year FROM o_orderdate) AS order_year, count(DISTINCT o_custkey), count(DISTINCT o_clerk)
FROM orders GROUP BY 1 ORDER BY 1;

-- distinct_parts
SELECT l_returnflag, count(DISTINCT l_partkey) FROM lineitem
WHERE l_shipdate >= DATE '1995-01-01' GROUP BY 1 ORDER BY 1;

-- comment_search
SELECT l_shipmode, count(*) FROM lineitem WHERE l_comment LIKE '%express%' GROUP BY 1 ORDER BY 1;

-- caseless_search
SELECT o_orderkey, o_orderdate, o_comment FROM orders WHERE o_comment ILIKE '%Pending Deposits%'
ORDER BY o_orderdate DESC, o_orderkey LIMIT 50;

-- common_comments
SELECT o_comment, count(*) AS uses FROM orders GROUP BY o_comment ORDER BY uses DESC, o_comment LIMIT 10;

-- largest_lines
SELECT * FROM lineitem ORDER BY l_extendedprice DESC, l_orderkey, l_linenumber LIMIT 100;

-- best_order_per_clerk
SELECT o_clerk, o_orderkey, o_totalprice
FROM (SELECT o_clerk, o_orderkey, o_totalprice,
             row_number() OVER (PARTITION BY o_clerk ORDER BY o_totalprice DESC, o_orderkey) AS place
      FROM orders) ranked
WHERE place <= 2 ORDER BY o_clerk, place;

-- moving_average
SELECT o_orderdate, total, avg(total) OVER (ORDER BY o_orderdate ROWS BETWEEN 6 PRECEDING AND CURRENT ROW),
       sum(total) OVER (ORDER BY o_orderdate)
FROM (SELECT o_orderdate, sum(o_totalprice) AS total FROM orders GROUP BY o_orderdate) daily
ORDER BY o_orderdate;

-- days_between_orders
SELECT gap, count(*)
FROM (SELECT o_orderdate - lag(o_orderdate) OVER (PARTITION BY o_custkey ORDER BY o_orderdate) AS gap FROM orders) gaps
WHERE gap <= 30 GROUP BY gap ORDER BY gap;

-- order_lookup
SELECT o_orderdate, o_totalprice, l_linenumber, l_quantity, l_comment
FROM orders JOIN lineitem ON l_orderkey = o_orderkey WHERE o_orderkey = 40001 ORDER BY l_linenumber;

-- customer_history
SELECT o_orderkey, o_orderdate, o_orderstatus, o_totalprice FROM orders
WHERE o_custkey = 1234 ORDER BY o_orderdate, o_orderkey;

-- segment_rollup
SELECT n_name, c_mktsegment, count(*), sum(o_totalprice)
FROM orders JOIN customer ON c_custkey = o_custkey JOIN nation ON n_nationkey = c_nationkey
GROUP BY ROLLUP (n_name, c_mktsegment) ORDER BY n_name NULLS LAST, c_mktsegment NULLS LAST;

-- brand_percentiles
SELECT p_brand, percentile_disc(0.5) WITHIN GROUP (ORDER BY l_extendedprice), stddev_samp(l_quantity)
FROM lineitem JOIN part ON p_partkey = l_partkey
WHERE l_shipdate >= DATE '1997-01-01' AND l_shipdate < DATE '1998-01-01' GROUP BY p_brand ORDER BY p_brand;
