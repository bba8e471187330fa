"""The board, the nodes, the curator and the network, on simpy."""
