"""What several readers need: archives, XML and JSON documents, and the names of formats that are not read."""
