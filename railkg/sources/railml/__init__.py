"""railML 2 and 3. The importer is not certified by railML.org."""
