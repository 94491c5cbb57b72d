"""Random paths of markets, lives and costs, and the cash flows that a household has on them."""
