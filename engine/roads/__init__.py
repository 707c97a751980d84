"""From a table of links to a Network: each rule about roads stands here once, for all readers."""
