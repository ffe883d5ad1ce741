"""The fault campaign's random machines. fault_campaign.py runs them on the unix port."""
