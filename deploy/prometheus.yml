# Scrapes a Silt on this machine. To scrape one by its host name, start it with that name in --allowed-hosts.
global:
  scrape_interval: 5s

scrape_configs:
  - job_name: silt
    static_configs:
      - targets: ["127.0.0.1:8420"]
