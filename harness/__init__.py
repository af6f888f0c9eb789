"""What the tests, the benchmarks and the scripts share: a browser, servers, and a client."""
