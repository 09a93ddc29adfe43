"""Ways to choose an order. `catalog` lists them all, and says where each is coded."""
