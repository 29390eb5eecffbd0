"""What differs between two vintages: in the data, in the findings, and in the Outlook."""
