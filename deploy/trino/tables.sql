-- Every node runs this, with its own partitions for the share.
CREATE TABLE IF NOT EXISTS orders (id BIGINT PRIMARY KEY, country VARCHAR, total DECIMAL(12,2));
CREATE SOURCE IF NOT EXISTS orders_feed INTO orders WITH (topic = 'orders', format = 'json', partitions = 'SHARE');

CREATE TABLE IF NOT EXISTS countries (code VARCHAR PRIMARY KEY, name VARCHAR);
CREATE SOURCE IF NOT EXISTS countries_feed INTO countries WITH (topic = 'countries', format = 'json');
