package main

// publicSources names where the instances of the published tables come from. The values are the published optima and best
// known values; those of PSPLIB are of September 2024. Layouts and arrangements include the constant that residency adds.
var publicSources = []publicSource{
	{
		folder: "public/psplib", repository: "ScheduleOpt/optalcp-benchmarks", commit: "adcef15768749259db68e57b2744632848c70aa0",
		path: rewritten(`(j120|j30|j60)\d+_1`, "benchmarks/rcpsp/data/$1/$0.sm"), extension: ".sm",
		values: `
			j301_1=43 j302_1=38 j303_1=72 j304_1=49 j305_1=53 j306_1=59 j307_1=55 j308_1=44 j309_1=83 j3010_1=42 j3011_1=54 j3012_1=47
			j3013_1=58 j3014_1=50 j3015_1=46 j3016_1=51 j3017_1=64 j3018_1=53 j3019_1=40 j3020_1=57 j3021_1=84 j3022_1=42 j3023_1=63
			j3024_1=53 j3025_1=93 j3026_1=59 j3027_1=43 j3028_1=69 j3029_1=85 j3030_1=47 j3031_1=43 j3032_1=61 j3033_1=65 j3034_1=68
			j3035_1=57 j3036_1=66 j3037_1=79 j3038_1=48 j3039_1=55 j3040_1=51 j3041_1=86 j3042_1=58 j3043_1=55 j3044_1=50 j3045_1=82
			j3046_1=59 j3047_1=58 j3048_1=63 j601_1=77 j602_1=65 j603_1=60 j604_1=84 j605_1=76 j606_1=60 j607_1=77 j608_1=64 j609_1<87
			j6010_1=85 j6011_1=71 j6012_1=59 j6013_1<112 j6014_1=61 j6015_1=84 j6016_1=64 j6017_1=86 j6018_1=81 j6019_1=62 j6020_1=60
			j6021_1=103 j6022_1=64 j6023_1=75 j6024_1=65 j6025_1=114 j6026_1=80 j6027_1=96 j6028_1=92 j6029_1=103 j6030_1=70 j6031_1=65
			j6032_1=69 j6033_1=105 j6034_1=72 j6035_1=78 j6036_1=61 j6037_1=97 j6038_1=73 j6039_1=80 j6040_1=86 j6041_1=122 j6042_1=83
			j6043_1=108 j6044_1=84 j6045_1=96 j6046_1=79 j6047_1=75 j6048_1=71 j1201_1<105 j1202_1=87 j1203_1=80 j1204_1=74 j1205_1=92
			j1206_1<144 j1207_1<102 j1208_1=95 j1209_1=88 j12010_1=111 j12011_1<171 j12012_1<137 j12013_1<126 j12014_1<85 j12015_1=81
			j12016_1<195 j12017_1<140 j12018_1<138 j12019_1=88 j12020_1=89 j12021_1=114 j12022_1=101 j12023_1=107 j12024_1=93 j12025_1=82
			j12026_1<169 j12027_1<108 j12028_1<108 j12029_1=104 j12030_1=102 j12031_1<197 j12032_1<147 j12033_1<107 j12034_1<78 j12035_1=87
			j12036_1<209 j12037_1<145 j12038_1<108 j12039_1=95 j12040_1<81 j12041_1=127 j12042_1=108 j12043_1=105 j12044_1=100 j12045_1=108
			j12046_1<188 j12047_1<137 j12048_1=100 j12049_1=96 j12050_1=116 j12051_1<206 j12052_1<176 j12053_1<144 j12054_1<104
			j12055_1=100 j12056_1<236 j12057_1<185 j12058_1<141 j12059_1<114 j12060_1=101`,
	},
	{
		folder: "public/stg", repository: "thelonesailor/MSP", commit: "672351f38bd3d4e59e3e2a29d8d28ddd2119888e",
		path: rewritten(`stg(\d+)-(\d+)`, "$1/rand$2.stg"), convert: asItIs, extension: ".json", flags: "--workers {}",
		values: `
			stg100-0003:4=132 stg100-0006:4=299 stg100-0020:4=140 stg100-0023:2=273 stg100-0024:8=98 stg100-0026:4=272 stg100-0037:8=132
			stg100-0065:4=276 stg100-0070:2=309 stg100-0087:16=65 stg100-0093:8=74 stg100-0113:8=69 stg100-0119:8<145 stg100-0143:4=210
			stg100-0150:2=400 stg100-0161:4=235 stg100-0163:2=415 stg50-0021:4=74 stg50-0028:4=162 stg50-0040:8=89 stg50-0064:2=142
			stg50-0067:2=316 stg50-0077:16=360 stg50-0116:8=77 stg50-0130:4=93 stg50-0142:4=104 stg50-0146:2=213 stg50-0150:2=269
			stg50-0164:2=256 stg50-0165:8=92`,
	},
	{
		folder: "public/tardiness", repository: "outfrost/smtwt", commit: "0f1bf40945e6737228cb7e7beab8e6c8e9f17219",
		path: rewritten(`(wt\d+)-.*`, "data/orlib/$1.txt"), convert: weightedTardiness, extension: ".json",
		values: `
			wt40-006=6955 wt40-011=17465 wt40-021=77774 wt40-026=108 wt40-036=19732 wt40-041=57640 wt40-051=0 wt40-056=2099 wt40-066=65386
			wt40-071=90486 wt40-081=684 wt40-086=10262 wt40-096=126048 wt40-101=0 wt40-111=31478 wt40-116=46770
			wt100-001<5988 wt100-002<6170 wt100-003<4267 wt100-004<5011 wt100-005<5283 wt100-006<58258 wt100-007<50972 wt100-008<59434
			wt100-009<40978 wt100-010<53208 wt100-011<181649 wt100-012<234179 wt100-013<178840 wt100-014<157476 wt100-015<172995
			wt100-016<407703 wt100-017<332804 wt100-018<544838 wt100-019<477684 wt100-020<406094 wt100-021<898925 wt100-022<556873
			wt100-023<539716 wt100-024<744287 wt100-025<585306 wt100-026<8 wt100-027<718 wt100-028<27 wt100-029<480 wt100-030<50
			wt100-031<24202 wt100-032<25469 wt100-033<32964 wt100-034<22215 wt100-035<19114 wt100-036<108293 wt100-037<181850
			wt100-038<90440 wt100-039<151701 wt100-040<129728 wt100-041<462324 wt100-042<425875 wt100-043<320537 wt100-044<360193
			wt100-045<306040 wt100-046<829828 wt100-047<623356 wt100-048<748988 wt100-049<656693 wt100-050<599269 wt100-051=0 wt100-052=0
			wt100-053=0 wt100-054=0 wt100-055=0 wt100-056<9046 wt100-057<11539 wt100-058<16313 wt100-059<7965 wt100-060<19912
			wt100-061<86793 wt100-062<87067 wt100-063<96563 wt100-064<100788 wt100-065<56510 wt100-066<243872 wt100-067<401023
			wt100-068<399085 wt100-069<309232 wt100-070<222684 wt100-071<640816 wt100-072<611362 wt100-073<623429 wt100-074<584628
			wt100-075<575274 wt100-076=0 wt100-077=0 wt100-078=0 wt100-079=0 wt100-080=0 wt100-081<1400 wt100-082<317 wt100-083<1146
			wt100-084<136 wt100-085<284 wt100-086<66850 wt100-087<84229 wt100-088<55544 wt100-089<54612 wt100-090<75061 wt100-091<248699
			wt100-092<311022 wt100-093<326258 wt100-094<273993 wt100-095<316870 wt100-096<495516 wt100-097<636903 wt100-098<680082
			wt100-099<622464 wt100-100<449545 wt100-101=0 wt100-102=0 wt100-103=0 wt100-104=0 wt100-105=0 wt100-106=0 wt100-107<1193
			wt100-108=0 wt100-109<232 wt100-110=0 wt100-111<159123 wt100-112<174367 wt100-113<91169 wt100-114<168266 wt100-115<70190
			wt100-116<370614 wt100-117<324437 wt100-118<246237 wt100-119<293571 wt100-120<267316 wt100-121<471214 wt100-122<570459
			wt100-123<397029 wt100-124<431115 wt100-125<560754`,
	},
	{
		folder: "public/pathwidth", repository: "rafaelcalpena/graph-coloring", commit: "bff4a0eb02148153a7fdedd63cfbbe41405c8dc0",
		path: at("graph-coloring/dimacs/{}.col"), convert: colouring, extension: ".json", flags: "--objective peak",
		values: `
			anna=15 games120=33 homer<37 huck=11 miles250=11 miles750=37 myciel4=11 myciel6=39 myciel7<73 queen10_10=73 queen5_5=19
			queen6_6=26 queen8_8=46`,
	},
	{
		folder: "public/open-stacks", repository: "caiocoutinho221/trabalho-grafos-mosp", commit: "818ce73502ebefd82b2abf791d878eeb93e09f1d",
		path: rewritten(`scoop.*`, "datasets/SCOOP/$0.txt", `.*`, "datasets/Challenge/$0.txt"), convert: openStacks, extension: ".json", flags: "--objective peak",
		values: `
			GP1=45 GP4=30 GP8=60 Miller=13 NWRS5=12 NWRS6=12 NWRS7=10 NWRS8=16 SP1=9 SP2=19 SP3=34 SP4=53 scoop-B_22X18_50=10
			scoop-B_CUC28A_138=6 scoop-B_GTM18A_139=5 scoop-B_REVAL_145=7`,
	},
	{
		folder: "public/layout", repository: "xgillard/ddo", commit: "3b39798874b66ac965a0ce915c6f21f562ebaa6e",
		path: at("resources/srflp/{}"), convert: layout, extension: ".json", flags: "--objective residency",
		values: `
			Cl12=31650 Cl15=57870 Cl20=145890 Cl5=1960 Cl6=3440 Cl7=7350 Cl8=9670 H20=19092 P15=8248 P17=11789 P18=13398 S10=3930 S11=9478
			S8=1169 S8H=3169 S9=3507 S9H=6215`,
	},
	{
		folder: "public/arrangement", repository: "IlianaXn/minimum-linear-arrangement-experiments", commit: "0bd348f96c22cb1960e2a20106ee0f88846c22ca",
		path: at("graphs/edge_list/{}.txt"), convert: arrangement, extension: ".json", flags: "--objective residency",
		values: `
			bintree10=4718 c1y<63979 c2y<80859 gd95c<650 gd96b<1609 gd96c<644 gd96d<2619 hc10=528896`,
	},
	{
		folder: "public/tool-switching", repository: "jordanamecler/HGS-SSP", commit: "075705c5463c26a48a8f812153aad747fe15ce6b",
		path: rewritten(`catanzaro-(.*)-(.)`, "Instances/Catanzaro/Tabela$2/dat$1", `mecler-(.*)-(.)`, "Instances/Mecler/Tabela$2/$1.txt"), convert: toolsOfJobs, extension: ".json",
		flags: "--cache {} --objective least_rereads",
		values: `
			catanzaro-C2-1:15<67 catanzaro-D3-1:20<146 catanzaro-C2-3:20<31 catanzaro-D3-3:25<91 catanzaro-C4-2:17<40 catanzaro-D5-2:22<104
			catanzaro-C4-4:25<10 catanzaro-D5-4:30<52 mecler-F1001-1:25<198`,
	},
	{
		folder: "talent", repository: "xgillard/ddo", commit: "3b39798874b66ac965a0ce915c6f21f562ebaa6e",
		path: rewritten(`film.*`, "resources/talentsched/$0.dat", `.*`, "resources/talentsched/$0"), convert: talent, extension: ".json", score: "residency",
		values: `
			MobStory=871 Shaw2020=877 Warwick1201=222 concert=111 film103=1031 film105=849 film114=867 film116=541 film117=913 film118=853
			film119=790`,
	},
	{
		folder: "knapsack", repository: "xgillard/ddo", commit: "3b39798874b66ac965a0ce915c6f21f562ebaa6e",
		path: at("resources/knapsack/{}"), convert: knapsack, extension: ".json", score: "points",
		values: `
			f8_l-d_kp_23_10000=9767 knapPI_1_100_1000_1=9147 knapPI_1_1000_1000_1=54503 knapPI_2_100_1000_1=1514 knapPI_2_1000_1000_1=9052
			knapPI_3_100_1000_1=2397 knapPI_3_1000_1000_1=14390 knapPI_3_10000_1000_1=146919`,
	},
	{
		folder: "paper", repository: "arbaer/schedule", commit: "f5b5dad53e39538fdc4118f30da6bd101b17b2e0",
		path: rewritten("running", "config/$0.xml", "test1", "config/sc_test.xml", "test.", "config/sc_$0.xml", "realworld2", "config/sc_test_polito.xml",
			"tpc-ds-7q", "config/serverConf_7q_tpcds_w.xml", "tpc-ds-(.*)", "config/serverConf_$1.xml"), convert: papersGraph, extension: ".json",
		values: "running test1 test2 test3 test5 realworld2 tpc-ds-7q tpc-ds-11q tpc-ds-63q",
	},
	{
		folder: "dbt/hubspot_v12_bigquery", repository: "fivetran/dbt_hubspot", commit: "6923b44926a17646b7c71b9addd0f09f1e2d69e9",
		path:   at("docs/{}"),
		values: "catalog.json manifest.json",
	},
	{
		folder: "dbt/shopify_v11_redshift", repository: "fivetran/dbt_shopify", commit: "7cc06076939937265ab4e11b75a7b34c89c46000",
		path:   at("docs/{}"),
		values: "catalog.json manifest.json run_results.json",
	},
	{
		folder: "dbt/nba_timed", repository: "Barsik-sus/nba-monte-carlo", commit: "1d917d2e9b3250d05a84c327d35d6811984f1244",
		path:   at("docs/{}"),
		values: "manifest.json run_results.json",
	},
	{
		folder: "dbt/ad_reporting_timed", repository: "fivetran/dbt_ad_reporting", commit: "316dd1fc0d32ea932c340ba11d0e1499cca5c1a2",
		path:   at("docs/{}"),
		values: "manifest.json run_results.json",
	},
	{
		folder: "workflows", repository: "wfcommons/WfInstances", commit: "f085867f2f9d0b266835295605a6db2c434fe69b",
		path: rewritten("1000genome", "pegasus/1000genome/1000genome-chameleon-22ch-250k-001.json",
			"epigenomics", "pegasus/epigenomics/epigenomics-chameleon-hep-3seq-100k-001.json",
			"montage", "pegasus/montage/montage-chameleon-2mass-005d-001.json",
			"rnaseq", "nextflow/rnaseq-dirt02-001.json"), extension: ".json",
		values: "1000genome epigenomics montage rnaseq",
	},
}
