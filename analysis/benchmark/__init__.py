"""Every method under the same protocols, and the candidates for our own."""
