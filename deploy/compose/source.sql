CREATE SOURCE IF NOT EXISTS shop WITH (topic_pattern = 'shop\.public\..*', format = 'debezium',
                                       transaction_topic = 'shop.transaction');
