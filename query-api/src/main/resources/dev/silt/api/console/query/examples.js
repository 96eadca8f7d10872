// Queries to start from, chosen by what the server holds.

import { oneLine } from '../common/format.js';
import { tableName } from '../editor/words.js';

/**
 * @typedef {object} Example
 * @property {string} title
 * @property {string} about
 * @property {string} sql
 * @property {boolean} [writes] it is only put in the editor, for the user to run
 * @property {boolean} [live]
 * @property {boolean} [chart]
 */
/** In the lead, commands stand between backticks. @typedef {{heading: string, lead: string, examples: Example[]}} Suggestions */

const SHOP_COLUMNS = ['customers.tier', 'products.category', 'orders.placed_at', 'orders.status', 'order_items.quantity'];
const SUGGESTED_TABLES = 4;

/** @type {Example[]} */
const SHOP = [
  {
    title: 'Orders by status',
    about: 'Watch updates and deletes arrive',
    live: true,
    chart: true,
    sql: `SELECT status, count(*) AS orders, sum(total) AS revenue, max(updated_at) AS last_change
FROM orders
GROUP BY status
ORDER BY orders DESC`,
  },
  {
    title: 'The last minute',
    about: 'Where the newest orders stand now',
    live: true,
    chart: true,
    sql: `SELECT date_trunc('second', placed_at) AS placed, status, count(*) AS orders, sum(total) AS revenue
FROM orders
WHERE placed_at >= date_trunc('second', now()) - INTERVAL '1 minute'
GROUP BY 1, 2
ORDER BY 1 DESC, 2`,
  },
  {
    title: 'Revenue by country',
    about: 'A join of four changing tables',
    live: true,
    chart: true,
    sql: `SELECT c.country, p.category, sum(i.quantity * i.price) AS revenue
FROM orders o
JOIN customers c ON c.id = o.customer_id
JOIN order_items i ON i.order_id = o.id
JOIN products p ON p.id = i.product_id
GROUP BY 1, 2
ORDER BY revenue DESC`,
  },
  {
    title: 'Newest orders',
    about: 'Rows as they land',
    live: true,
    sql: 'SELECT * FROM orders ORDER BY id DESC LIMIT 50',
  },
  {
    title: 'Best sellers',
    about: 'A window function over an aggregate',
    sql: `SELECT rank() OVER (ORDER BY sum(i.quantity) DESC) AS place, p.name, p.category, sum(i.quantity) AS sold
FROM order_items i
JOIN products p ON p.id = i.product_id
GROUP BY p.name, p.category
ORDER BY place
LIMIT 20`,
  },
  {
    title: 'Where the time goes',
    about: 'The measured plan of a join',
    sql: `EXPLAIN ANALYZE
SELECT c.tier, avg(o.total) AS average_order
FROM orders o
JOIN customers c ON c.id = o.customer_id
WHERE o.status <> 'returned'
GROUP BY c.tier`,
  },
];

/** @type {Example} */
export const FOLLOW_TOPIC = {
  title: 'Follow a Kafka topic',
  about: 'JSON records become the rows of a table',
  writes: true,
  sql: `-- To send a record: echo '{"id": 1, "kind": "click"}' | silt produce events
-- Other fields become new columns.
CREATE TABLE events (id BIGINT PRIMARY KEY);
CREATE SOURCE events_feed INTO events WITH (topic = 'events', format = 'json');`,
};

/** @type {Example[]} */
const FIRST_STEPS = [
  {
    title: 'Make a table',
    about: 'With a million rows to try SQL on',
    writes: true,
    sql: `CREATE TABLE readings (id BIGINT PRIMARY KEY, sensor INTEGER, value DOUBLE);
INSERT INTO readings SELECT n, n % 20, random() * (n % 20) FROM generate_series(1, 1000000) AS s(n);
SELECT sensor, avg(value) AS average FROM readings GROUP BY sensor ORDER BY sensor;`,
  },
  FOLLOW_TOPIC,
  {
    title: 'Mirror a database',
    about: "A table for each of Debezium's topics",
    writes: true,
    sql: "CREATE SOURCE shop WITH (topic_pattern = 'shop\\.public\\..*', format = 'debezium');",
  },
];

/** @type {Example} */
const SLOWEST_QUERIES = {
  title: 'Slowest queries',
  about: 'Of those that ran lately',
  sql: 'SELECT elapsed_ms, state, rows_scanned, sql FROM system.queries ORDER BY elapsed_ms DESC LIMIT 20',
};

/** @param {{schema: string, name: string}} table @returns {Example} */
export function firstRows(table) {
  return { title: oneLine(table.name, 60), about: 'Its first 100 rows', sql: `SELECT * FROM ${tableName(table)} LIMIT 100` };
}

/** @param {import('../server/catalog.js').Table[]} tables the user's @returns {Suggestions} */
export function suggest(tables) {
  const columns = new Set(tables.flatMap((table) => table.columns.map((column) => `${table.name}.${column.name}`)));
  if (SHOP_COLUMNS.every((column) => columns.has(column))) {
    return { heading: 'The shop is open', lead: 'Its orders are streaming in from Kafka. Pick a question, or write your own.', examples: SHOP };
  } else if (tables.length > 0) {
    const examples = [...tables.slice(0, SUGGESTED_TABLES).map(firstRows), SLOWEST_QUERIES];
    return { heading: 'Ask something', lead: 'Write SQL above, or start from one of these.', examples };
  }
  return {
    heading: 'No tables yet',
    lead: 'Start with one of these. `silt import TABLE FILE` loads a file, and `silt demo` runs a shop to explore.',
    examples: FIRST_STEPS,
  };
}
