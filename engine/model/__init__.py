"""What a problem is: the network, the trip and the criteria."""
