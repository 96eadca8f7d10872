package dev.silt.server.demo;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * An imaginary shop. An order's customer and items follow from its id alone, so that the shop can go on after a restart
 * from no more than its last id and its open orders.
 */
final class Shop {
    static final List<String> TABLES = List.of("customers", "products", "orders", "order_items");
    static final String DEFINITIONS = """
            CREATE TABLE IF NOT EXISTS customers (id INTEGER PRIMARY KEY, email VARCHAR NOT NULL,
              country VARCHAR NOT NULL, tier VARCHAR NOT NULL);
            CREATE TABLE IF NOT EXISTS products (id INTEGER PRIMARY KEY, name VARCHAR NOT NULL,
              category VARCHAR NOT NULL, price DECIMAL(10,2) NOT NULL);
            CREATE TABLE IF NOT EXISTS orders (id BIGINT PRIMARY KEY, customer_id INTEGER NOT NULL,
              status VARCHAR NOT NULL, total DECIMAL(12,2) NOT NULL, placed_at TIMESTAMPTZ NOT NULL,
              updated_at TIMESTAMPTZ NOT NULL);
            CREATE TABLE IF NOT EXISTS order_items (order_id BIGINT, line SMALLINT, product_id INTEGER NOT NULL,
              quantity INTEGER NOT NULL, price DECIMAL(10,2) NOT NULL, PRIMARY KEY (order_id, line))
            """;
    static final int PAST_ORDERS = 20_000;

    private static final int CUSTOMERS = 5000;
    /** Each open order is moved on at random, at a rate that keeps about this many open. */
    private static final int OPEN_ORDERS = 2000;

    private static final Duration HISTORY = Duration.ofDays(30);
    private static final List<String> COUNTRIES = List.of("US", "DE", "GB", "FR", "JP", "BR", "IN", "NL", "CA", "SE");
    private static final List<String> TIERS = List.of("basic", "plus", "premium");
    private static final List<String> COLOURS = List.of("black", "white", "blue", "green", "red", "ochre", "grey");
    private static final List<Goods> GOODS = List.of(
            new Goods("kettle", "kitchen", 3900),
            new Goods("skillet", "kitchen", 5400),
            new Goods("mug", "kitchen", 900),
            new Goods("lamp", "home", 6900),
            new Goods("blanket", "home", 4500),
            new Goods("backpack", "outdoors", 8900),
            new Goods("tent", "outdoors", 24_900),
            new Goods("notebook", "office", 700),
            new Goods("chair", "office", 18_900),
            new Goods("headphones", "audio", 12_900),
            new Goods("speaker", "audio", 7900));
    private static final int PRODUCTS = GOODS.size() * COLOURS.size();

    /** An order that is placed, paid or shipped. */
    record OpenOrder(long id, String status, Instant placedAt) {}

    private record Goods(String name, String category, int cents) {}

    private record Item(int product, int quantity) {}

    private record Basket(int customer, List<Item> items) {}

    private final ChangeStream changes;
    private final RandomGenerator random;
    private final List<OpenOrder> open;
    private long lastId;

    Shop(ChangeStream changes, RandomGenerator random, long lastId, List<OpenOrder> open) {
        this.changes = changes;
        this.random = random;
        this.lastId = lastId;
        this.open = new ArrayList<>(open);
    }

    /** Sends what is missing of the snapshot: the customers, the products, and a month of delivered orders. */
    void snapshot(Instant now) {
        if (lastId >= PAST_ORDERS) {
            return;
        }
        for (int id = 1; id <= PRODUCTS; id++) {
            Goods goods = goods(id);
            String row = "{\"id\":%s,\"name\":\"%s %s\",\"category\":\"%s\",\"price\":%s}"
                    .formatted(id, COLOURS.get((id - 1) / GOODS.size()), goods.name, goods.category, money(cents(id)));
            changes.write('r', "products", key(id), row, now.toEpochMilli());
        }
        for (int id = 1; id <= CUSTOMERS; id++) {
            writeCustomer('r', id, now);
        }
        while (lastId < PAST_ORDERS) {
            Instant placedAt = now.minusSeconds(HISTORY.toSeconds() * (PAST_ORDERS - lastId) / PAST_ORDERS);
            writeItems('r', ++lastId, now);
            writeOrder('r', new OpenOrder(lastId, "delivered", placedAt), now);
        }
    }

    /** Takes one order, and moves a few earlier ones on. */
    void step(Instant now) {
        OpenOrder order = new OpenOrder(++lastId, "placed", now);
        writeItems('c', order.id, now);
        writeOrder('c', order, now);
        for (int move = 0; move < 6; move++) {
            int index = random.nextInt(2 * OPEN_ORDERS);
            if (index < open.size()) {
                advance(index, now);
            }
        }
        // Added last, so that the greatest id is never that of a deleted order.
        open.add(order);
        if (random.nextInt(20) == 0) {
            writeCustomer('u', 1 + random.nextInt(CUSTOMERS), now);
        }
    }

    private void advance(int index, Instant now) {
        OpenOrder order = open.get(index);
        String next = switch (order.status) {
            case "placed" -> random.nextInt(15) == 0 ? "abandoned" : "paid";
            case "paid" -> "shipped";
            default -> random.nextInt(25) == 0 ? "returned" : "delivered";
        };
        OpenOrder moved = new OpenOrder(order.id, next, order.placedAt);
        if (next.equals("abandoned")) {
            changes.delete("orders", key(order.id), now.toEpochMilli());
            for (int line = basket(order.id).items.size(); line > 0; line--) {
                changes.delete("order_items", "{" + itemKey(order.id, line) + "}", now.toEpochMilli());
            }
        } else {
            writeOrder('u', moved, now);
        }
        if (next.equals("paid") || next.equals("shipped")) {
            open.set(index, moved);
        } else {
            open.set(index, open.getLast());
            open.removeLast();
        }
    }

    private void writeCustomer(char operation, int id, Instant now) {
        String country = COUNTRIES.get(skewed(new SplittableRandom(-id), COUNTRIES.size()));
        String row = "{\"id\":" + id + ",\"email\":\"customer" + id + "@example.com\",\"country\":\"" + country
                + "\",\"tier\":\"" + TIERS.get(skewed(random, TIERS.size())) + "\"}";
        changes.write(operation, "customers", key(id), row, now.toEpochMilli());
    }

    private void writeOrder(char operation, OpenOrder order, Instant now) {
        Basket basket = basket(order.id);
        long total = basket.items.stream()
                .mapToLong(item -> item.quantity * cents(item.product))
                .sum();
        String row = "{\"id\":" + order.id + ",\"customer_id\":" + basket.customer + ",\"status\":\"" + order.status
                + "\",\"total\":" + money(total) + ",\"placed_at\":\"" + order.placedAt + "\",\"updated_at\":\""
                + (operation == 'u' ? now : order.placedAt) + "\"}";
        changes.write(operation, "orders", key(order.id), row, now.toEpochMilli());
    }

    private void writeItems(char operation, long orderId, Instant now) {
        int line = 0;
        for (Item item : basket(orderId).items) {
            String key = itemKey(orderId, ++line);
            String row = "{" + key + ",\"product_id\":" + item.product + ",\"quantity\":" + item.quantity
                    + ",\"price\":" + money(cents(item.product)) + "}";
            changes.write(operation, "order_items", "{" + key + "}", row, now.toEpochMilli());
        }
    }

    private static Basket basket(long orderId) {
        RandomGenerator choices = new SplittableRandom(orderId);
        List<Item> items = new ArrayList<>();
        for (int count = 1 + skewed(choices, 5); count > 0; count--) {
            items.add(new Item(1 + skewed(choices, PRODUCTS), 1 + skewed(choices, 3)));
        }
        return new Basket(1 + skewed(choices, CUSTOMERS), items);
    }

    /** Favours small numbers, as sales favour a few products and customers. */
    private static int skewed(RandomGenerator source, int bound) {
        return Math.min(source.nextInt(bound), source.nextInt(bound));
    }

    private static Goods goods(int product) {
        return GOODS.get((product - 1) % GOODS.size());
    }

    private static long cents(int product) {
        return goods(product).cents + 50L * ((product - 1) / GOODS.size());
    }

    private static String money(long cents) {
        return "\"" + BigDecimal.valueOf(cents, 2) + "\"";
    }

    private static String key(long id) {
        return "{\"id\":" + id + "}";
    }

    private static String itemKey(long orderId, int line) {
        return "\"order_id\":" + orderId + ",\"line\":" + line;
    }
}
