-- The tables of 'silt demo', so that the same dashboard charts them.
CREATE TABLE customers (id integer PRIMARY KEY, email text NOT NULL, country text NOT NULL, tier text NOT NULL);
CREATE TABLE products (id integer PRIMARY KEY, name text NOT NULL, category text NOT NULL, price numeric(10,2) NOT NULL);
CREATE TABLE orders (id bigserial PRIMARY KEY, customer_id integer NOT NULL REFERENCES customers, status text NOT NULL,
  total numeric(12,2) NOT NULL, placed_at timestamptz NOT NULL, updated_at timestamptz NOT NULL);
CREATE TABLE order_items (order_id bigint REFERENCES orders ON DELETE CASCADE, line smallint,
  product_id integer NOT NULL REFERENCES products, quantity integer NOT NULL, price numeric(10,2) NOT NULL,
  PRIMARY KEY (order_id, line));

INSERT INTO customers
SELECT id, 'customer' || id || '@example.com', (ARRAY['US', 'US', 'US', 'DE', 'DE', 'JP', 'BR'])[1 + id % 7],
  (ARRAY['basic', 'plus', 'premium'])[1 + id % 3]
FROM generate_series(1, 1000) AS id;

INSERT INTO products VALUES (1, 'kettle', 'kitchen', 39), (2, 'mug', 'kitchen', 8.95), (3, 'lamp', 'home', 69),
  (4, 'tent', 'outdoors', 249), (5, 'notebook', 'office', 6.50), (6, 'speaker', 'audio', 79);

-- Takes up to 20 orders a second, without end if the count is NULL. Each transaction also moves earlier orders on.
CREATE PROCEDURE trade(order_count integer) LANGUAGE plpgsql AS $$
DECLARE
  newest bigint;
BEGIN
  WHILE order_count IS NULL OR order_count > 0 LOOP
    INSERT INTO orders VALUES (DEFAULT, 1 + floor(random() * 1000), 'placed', 0, now(), now()) RETURNING id INTO newest;
    INSERT INTO order_items
    SELECT newest, row_number() OVER (), id, 1 + floor(random() * 3), price
    FROM (SELECT * FROM products ORDER BY random() LIMIT 1 + newest % 3) AS basket;
    UPDATE orders SET total = (SELECT sum(quantity * price) FROM order_items WHERE order_id = newest) WHERE id = newest;

    DELETE FROM orders WHERE id = newest - 10 AND id % 15 = 0;
    UPDATE orders SET status = step.status, updated_at = now()
    FROM (VALUES (20, 'paid'), (200, 'shipped'), (1000, 'delivered')) AS step (age, status)
    WHERE id = newest - age;
    COMMIT;

    order_count := order_count - 1;
    PERFORM pg_sleep(0.05);
  END LOOP;
END
$$;
