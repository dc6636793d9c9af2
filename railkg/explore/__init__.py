"""The graph as it is: the SPARQL endpoint and console, and pages for resources and ontologies."""
