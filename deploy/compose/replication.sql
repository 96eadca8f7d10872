\getenv password DEBEZIUM_PASSWORD
CREATE ROLE debezium LOGIN REPLICATION PASSWORD :'password';
GRANT pg_read_all_data TO debezium;
CREATE PUBLICATION silt FOR TABLES IN SCHEMA public;
